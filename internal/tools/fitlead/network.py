"""The network that hears the lead, as package lead computes it."""
from pathlib import Path

import torch
from torch import Tensor, nn
from torch.nn import functional

RATE, HOP, FFT = 8000, 320, 1024
WINDOWS = (512, 1024)  # samples; the one follows a voice, and the other parts a chord
LOWEST, KEYS, THIRDS = 40, 52, 3  # the MIDI pitch of the first key; each has three bins
BELOW, ABOVE = 13, 37  # semitones of the spectrum that a key sees: from half its pitch to its eighth harmonic
WIDTH = 32
REACHES = ((1, 1), (2, 12), (4, 1), (8, 2), (1, 1))  # of each layer, in frames and keys
KINDS = 2  # of lead: a voice, and an instrument
WEIGHT_UNIT = 2048  # weights are saved as 16-bit multiples of its inverse


def spectra(sound: Tensor) -> Tensor:
    """Turn (clip, sample) into (clip, third and window, frame, semitone)."""
    nearby, floor = 50, 1e-3  # frames either way that set the level, and the share of it that counts as faint
    semitones = BELOW + KEYS + ABOVE
    pitches = LOWEST - BELOW + (torch.arange(semitones * THIRDS, dtype=torch.float64) - 1) / THIRDS
    centres = 440 * 2 ** ((pitches - 69) / 12) * FFT / RATE
    halves = (centres * (2 ** (1 / 72) - 1)).clamp(min=0.5)
    bands = []
    for size in WINDOWS:
        spectrum = torch.stft(sound, FFT, HOP, size, torch.hann_window(size) / size, pad_mode="constant", return_complex=True)
        power = (spectrum.real.square() + spectrum.imag.square()).transpose(1, 2)[:, :-1].contiguous().double()
        sums = power.cumsum(2)

        def below(edges: Tensor) -> Tensor:
            edges = (edges + 0.5).clamp(max=FFT // 2)
            bins = edges.long()
            return sums[:, :, bins] - power[:, :, bins] * (bins + 1 - edges)
        bands.append((below(centres + halves) - below(centres - halves)).float().clamp(min=0))
    level = functional.avg_pool1d(bands[-1].mean(2)[:, None], 2 * nearby + 1, 1, nearby, count_include_pad=False)
    scaled = torch.stack(bands, 3) / (floor * level[:, 0, :, None, None] + 1e-14)
    return (scaled.log1p() / 4).reshape(len(sound), -1, semitones, THIRDS * len(WINDOWS)).permute(0, 3, 1, 2)


class Network(nn.Module):
    """The same few filters slide over time and pitch. Each layer is also told the most that any key of its frame has."""

    def __init__(self) -> None:
        super().__init__()
        self.first = nn.Conv2d(THIRDS * len(WINDOWS), WIDTH, (1, BELOW + 1 + ABOVE), bias=False)
        self.register = nn.Parameter(torch.zeros(KEYS, WIDTH))
        self.near = nn.ModuleList(nn.Conv2d(WIDTH, WIDTH, 3, padding=reach, dilation=reach, bias=False) for reach in REACHES)
        self.whole = nn.ModuleList(nn.Conv2d(WIDTH, WIDTH, 1) for _ in REACHES)
        self.pitch = nn.Conv2d(WIDTH, KINDS * THIRDS, 1, bias=False)
        self.rest = nn.Conv2d(WIDTH, KINDS, 1)

    def forward(self, spectrum: Tensor) -> Tensor:
        """Return (clip, kind, frame, bin) log probabilities. The last bin is that there is no such lead."""
        units = (self.first(spectrum - 0.5) + self.register.T[None, :, None].to(spectrum.dtype)).relu()
        for near, whole in zip(self.near, self.whole):
            units = units + (near(units) + whole(functional.max_pool2d(units, (1, KEYS)))).relu()
        pitch = self.pitch(units).float().unflatten(1, (KINDS, THIRDS)).permute(0, 1, 3, 4, 2).flatten(3)
        return torch.cat([pitch, self.rest(functional.max_pool2d(units, (1, KEYS))).float()], 3).log_softmax(3)

    def save(self, path: Path) -> None:
        """Write a row of WIDTH weights for each input of each layer, in the order in which Go reads them.

        The network keeps the rounded weights, so that it computes what Go will.
        """
        def rows(weights: Tensor) -> Tensor:
            by_input = weights.permute(2, 3, 1, 0).flatten(0, 2) if weights.dim() == 4 else torch.atleast_2d(weights)
            return functional.pad(by_input, (0, WIDTH - by_input.shape[1]))
        for layer in self.parameters():
            layer.data.mul_(WEIGHT_UNIT).round_().div_(WEIGHT_UNIT)
        weights = torch.cat([rows(weights.detach()) for weights in self.parameters()]) * WEIGHT_UNIT
        if weights.abs().max() >= 2 ** 15:
            raise OverflowError("a weight is too large to be saved")
        path.write_bytes(weights.round().numpy().astype("<i2").tobytes())
