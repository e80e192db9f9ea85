"""Mixes the takes anew for every example, as if in another key, room and microphone."""
import random
import wave
from dataclasses import dataclass
from pathlib import Path

import numpy
import torch
from torch import Tensor

from network import HOP, RATE

torch.manual_seed(0)
FRAMES = 100  # of an example
SAMPLES = FRAMES * HOP
PITCH_HOP = 128  # samples between the pitches of a take
OCTAVES = (torch.fft.rfftfreq(SAMPLES, 1 / RATE).clamp(min=20) / 500).log2()  # of each bin, from 500 Hz


@dataclass
class Take:
    name: str
    lead: Tensor
    backing: Tensor
    pitch: Tensor

    @property
    def is_voice(self) -> bool:
        return self.name.startswith("voice-")


def read_sound(path: str) -> Tensor:
    with wave.open(path) as file:
        sound = torch.tensor(numpy.frombuffer(file.readframes(file.getnframes()), "<i2")).float()
    return sound / (sound.std() + 1)


def read_take(path: Path) -> Take:
    stem = path.with_suffix("")
    pitch = torch.tensor([float(word) for word in path.read_text().split()])
    return Take(stem.name, read_sound(f"{stem}-lead.wav"), read_sound(f"{stem}-backing.wav"), pitch)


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
    """Return a sound, and the pitch of its lead in each frame, or 0."""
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
