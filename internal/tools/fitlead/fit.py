"""Fits the network of package lead to the takes that fitlead writes, and reports on takes that it did not see.
It goes on from the state.pt that an earlier run left among them.

    python3 internal/tools/fitlead/fit.py takes internal/hear/lead
"""
import argparse
import random
from collections.abc import Iterator
from pathlib import Path

import torch
from torch import Tensor
from torch.nn.utils.stateless import functional_call

from examples import Take, example, read_sound, read_take
from network import KEYS, LOWEST, THIRDS, Network, spectra

BATCH = 8
PITCHES = LOWEST + (torch.arange(KEYS * THIRDS) - 1) / THIRDS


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
