"""Fits the network of package lead to the takes that fitlead writes, and reports on takes that it did not see.
It goes on from the state.pt that an earlier run left among them.

    python3 internal/tools/fitlead/fit.py takes internal/hear/lead
"""
import argparse
import random
import wave
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy
import torch
from torch import Tensor
from torch.nn.utils.stateless import functional_call

from network import HOP, KEYS, LOWEST, RATE, THIRDS, Network, spectra

torch.manual_seed(0)
BATCH = 8
PITCHES = LOWEST + (torch.arange(KEYS * THIRDS) - 1) / THIRDS
FRAMES = 100  # of an example
SAMPLES = FRAMES * HOP
PITCH_HOP = 128  # samples between the pitches of a take
OCTAVES = (torch.fft.rfftfreq(SAMPLES, 1 / RATE).clamp(min=20) / 500).log2()  # of each bin, from 500 Hz


@dataclass
class Take:
    name: str
    is_voice: bool
    lead: Tensor
    backing: Tensor
    pitch: Tensor


def read_sound(path: str) -> Tensor:
    with wave.open(path) as file:
        sound = torch.tensor(numpy.frombuffer(file.readframes(file.getnframes()), "<i2")).float()
    return sound / (sound.std() + 1)


def read_take(path: Path) -> Take:
    stem = path.with_suffix("")
    pitch = torch.tensor([float(word) for word in path.read_text().split()])
    return Take(stem.name, stem.name.startswith("voice-"), read_sound(f"{stem}-lead.wav"), read_sound(f"{stem}-backing.wav"), pitch)


def gain(least: float, most: float) -> float:
    return float(10 ** (random.uniform(least, most) / 20))


def colour(decibels: float) -> Tensor:
    """A smooth random filter: a tilt and a ripple."""
    ripple = (OCTAVES * random.uniform(1, 5) + random.uniform(0, 7)).sin()
    return ((OCTAVES * random.uniform(-0.5, 0.5) + ripple * random.random()) * decibels / 8.7).exp()


def room(seconds: float) -> Tensor:
    """The spectrum of an echo that dies away by 60 dB in some seconds."""
    echo = torch.randn(SAMPLES) * (torch.arange(SAMPLES) * (-6.9 / RATE / seconds)).clamp(min=-30).exp()
    return torch.fft.rfft(echo / echo.norm())


ROOMS = [room(0.2 + 0.02 * i) for i in range(100)]


def excerpt(sound: Tensor, start: int, length: int) -> Tensor:
    """The spectrum of some samples, played faster or slower so that they last as long as an example."""
    spectrum = torch.fft.rfft(sound[start:start + length], length)[:len(OCTAVES)]
    return torch.cat([spectrum, spectrum.new_zeros(len(OCTAVES) - len(spectrum))])


def example(take: Take, others: list[Take]) -> tuple[Tensor, Tensor]:
    """Mix a take anew, as if in another key, room and microphone. Return it, and the lead's pitch in each frame, or 0."""
    length = 256 * random.randint(*((94, 160) if take.is_voice else (108, 144)))
    start = random.randrange(len(take.lead) - length)
    lead, backing = (excerpt(sound, start, length) for sound in (take.lead, take.backing))
    if random.random() < (0.65 if take.is_voice else 0.15):
        stranger = random.choice(others).backing
        more = excerpt(stranger, random.randrange(len(stranger) - length), length)
        backing = backing * gain(-20, 0) + more * gain(-3, 0) if take.is_voice else backing + more * gain(-20, -8)
    lead = lead * colour(5) * (1 + random.choice(ROOMS) * gain(-30, -6))
    sound = lead * (gain(-8, 5) if take.is_voice else gain(-9, 3)) + backing * colour(4)
    sound = sound * colour(4) * (1 + random.choice(ROOMS) * gain(-20, 3 if random.random() < 0.6 else -10))
    if random.random() < 0.35:  # a small loudspeaker
        sound = sound * (4 * (OCTAVES - random.uniform(-2, 0))).sigmoid()
    samples = torch.fft.irfft(sound)
    samples = samples / (samples.std() + 1e-6) + torch.randn(SAMPLES) * gain(-50, -14)
    pitch = take.pitch[((start + torch.arange(FRAMES) * length / FRAMES) / PITCH_HOP).round().long().clamp(max=len(take.pitch) - 1)]
    return (samples * gain(-30, -8)).tanh(), torch.where(pitch > 0, pitch + 12 * float(numpy.log2(length / SAMPLES)), pitch)


def batch(takes: list[Take]) -> tuple[Tensor, Tensor]:
    """Spectra and pitches, of voices in the first half and instruments in the second."""
    voices, players = [t for t in takes if t.is_voice], [t for t in takes if not t.is_voice]
    chosen = random.choices(voices, [len(t.lead) for t in voices], k=BATCH // 2) + random.choices(players, k=BATCH // 2)
    sounds, pitches = zip(*(example(take, random.choice([voices, players]) if take.is_voice else voices) for take in chosen))
    return spectra(torch.stack(sounds)), torch.stack(pitches)


def own_kind(odds: Tensor) -> Tensor:
    return torch.cat([odds[:BATCH // 2, 0], odds[BATCH // 2:, 1]])


def loss(odds: Tensor, pitch: Tensor) -> Tensor:
    """Cross-entropy, which half forgives a wrong octave, and which asks that no instrument be taken for a voice."""
    spread, as_voice = 0.22, 0.15  # semitones, and the weight of that mistake
    own, off = own_kind(odds), PITCHES - pitch[..., None]
    near = (-(off / spread).square() / 2).softmax(2)
    in_class = (own[..., :-1] - 30 * ((off + 6) % 12 - 6).abs().gt(0.5)).logsumexp(2)
    each = torch.where(pitch > 0, ((near * own[..., :-1]).sum(2) * off.abs().amin(2).lt(1) + in_class) / 2, own[..., -1] / 2)
    return -each.mean() - as_voice * odds[BATCH // 2:, 0, :, -1].mean()


def report(network: Network, batches: list[tuple[Tensor, Tensor]]) -> str:
    with torch.no_grad():
        heard = torch.stack([PITCHES[own_kind(network(spectrum))[..., :-1].argmax(2)] for spectrum, _ in batches], 1)
    pitch = torch.stack([pitch for _, pitch in batches], 1)
    right = (((heard - pitch + 6) % 12 - 6).abs() < 0.5) & (pitch > 0)
    voices, players = (r.sum() / p.gt(0).sum() for r, p in zip(right.chunk(2), pitch.chunk(2)))
    return f"pitch class right for {voices:.3f} of voices and {players:.3f} of instruments"


def fit(network: Network, takes: list[Take], held_out: list[Take], steps: int) -> Iterator[str]:
    """The large layers move along their momentum made orthogonal (Muon), which needs fewer steps than Adam."""
    large = [network.first.weight, *(layer.weight for layer in network.near)]
    momenta = [torch.zeros_like(weights) for weights in large]
    adam = torch.optim.Adam([p for p in network.parameters() if all(p is not q for q in large)])
    trials = [batch(held_out) for _ in range(20)]
    for step in range(1, steps + 1):
        rate = min(step / 50, 1, 1.5 * (1 - step / steps) + 0.01)
        spectrum, pitch = batch(takes)
        network.zero_grad()
        halved = {name: weights.bfloat16() for name, weights in network.named_parameters()}  # twice as fast
        loss(functional_call(network, halved, (spectrum.bfloat16(),)), pitch).backward()
        torch.nn.utils.clip_grad_norm_(network.parameters(), 2)
        adam.param_groups[0]["lr"] = 0.003 * rate
        adam.step()
        for weights, momentum in zip(large, momenta):
            momentum.mul_(0.9).add_(weights.grad)
            left, _, right = torch.linalg.svd((weights.grad + 0.9 * momentum).flatten(1).T, full_matrices=False)
            weights.data.mul_(1 - 4e-4 * rate).sub_((left @ right).T.reshape(weights.shape), alpha=0.015 * rate)
        if step % 500 == 0 or step == steps:
            yield f"step {step}: {report(network, trials)}"


def save(network: Network, folder: Path) -> None:
    """Write the weights, and what they make of a sound, for the test that Go computes the same."""
    network.save(folder / "weights.bin")
    with torch.no_grad():
        chances = network(spectra(read_sound(f"{folder}/testdata/mix.wav")[None]))[0].exp()
    (folder / "testdata/mix.chances").write_bytes((255 * chances).round().byte().numpy().tobytes())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("takes", type=Path)
    parser.add_argument("package", type=Path)
    parser.add_argument("--steps", type=int, default=5000)
    parser.add_argument("--hold-out", default="voice-titon voice-tammy band-0 orchestra-0 group-0", help="how the names of takes start")
    arguments = parser.parse_args()
    random.seed(0)
    torch.set_num_threads(1)
    takes = [read_take(path) for path in sorted(arguments.takes.glob("*.pv"))]
    held = tuple(arguments.hold_out.split())
    network = Network().to(memory_format=torch.channels_last)
    state = arguments.takes / "state.pt"
    if state.exists():
        network.load_state_dict(torch.load(state))
    held_out = [take for take in takes if take.name.startswith(held)]
    for progress in fit(network, [take for take in takes if not take.name.startswith(held)], held_out, arguments.steps):
        print(progress, flush=True)
        save(network, arguments.package)
        torch.save(network.state_dict(), state)


if __name__ == "__main__":
    main()
