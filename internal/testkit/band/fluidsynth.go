package band

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"

	"melodyfind/midi"
)

// DefaultFont is where Debian keeps its General MIDI sound font.
const DefaultFont = "/usr/share/sounds/sf2/FluidR3_GM.sf2"

// Render plays a score on sampled instruments with fluidsynth, without echo, and returns samples at Rate.
func Render(ctx context.Context, font string, score *midi.Score) ([]float32, error) {
	folder, err := os.MkdirTemp("", "band")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(folder)
	var file bytes.Buffer
	in, out := filepath.Join(folder, "in.mid"), filepath.Join(folder, "out.raw")
	if err := midi.Write(&file, score); err != nil {
		return nil, err
	}
	if err := os.WriteFile(in, file.Bytes(), 0o666); err != nil {
		return nil, err
	}
	command := exec.CommandContext(ctx, "fluidsynth", "-niq", "-R0", "-C0", "-o", "synth.dynamic-sample-loading=1",
		"-r", strconv.Itoa(Rate), "-T", "raw", "-O", "float", "-E", "little", "-F", out, font, in)
	if said, err := command.CombinedOutput(); err != nil {
		return nil, fmt.Errorf("fluidsynth: %w: %s", err, said)
	}
	stereo, err := os.ReadFile(out)
	samples := make([]float32, len(stereo)/8)
	for i := range samples {
		samples[i] = math.Float32frombits(binary.LittleEndian.Uint32(stereo[8*i:])) + math.Float32frombits(binary.LittleEndian.Uint32(stereo[8*i+4:]))
	}
	return samples, err
}
