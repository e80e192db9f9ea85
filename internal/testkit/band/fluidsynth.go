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

	"melodyfind/internal/hear/audio"
	"melodyfind/midi"
)

// DefaultFont is where Debian keeps its General MIDI sound font.
const DefaultFont = "/usr/share/sounds/sf2/FluidR3_GM.sf2"

// Render plays a score on sampled instruments with fluidsynth, without echo.
func Render(ctx context.Context, font string, score *midi.Score) (none audio.Clip, _ error) {
	folder, err := os.MkdirTemp("", "band")
	if err != nil {
		return none, err
	}
	defer os.RemoveAll(folder)
	var file bytes.Buffer
	in, out := filepath.Join(folder, "in.mid"), filepath.Join(folder, "out.raw")
	if err := midi.Write(&file, score); err != nil {
		return none, err
	}
	if err := os.WriteFile(in, file.Bytes(), 0o666); err != nil {
		return none, err
	}
	command := exec.CommandContext(ctx, "fluidsynth", "-niq", "-R0", "-C0", "-o", "synth.dynamic-sample-loading=1",
		"-r", strconv.Itoa(Rate), "-T", "raw", "-O", "float", "-E", "little", "-F", out, font, in)
	if said, err := command.CombinedOutput(); err != nil {
		return none, fmt.Errorf("fluidsynth: %w: %s", err, said)
	}
	stereo, err := os.ReadFile(out)
	samples := make([]float32, len(stereo)/8)
	for i := range samples {
		samples[i] = math.Float32frombits(binary.LittleEndian.Uint32(stereo[8*i:])) + math.Float32frombits(binary.LittleEndian.Uint32(stereo[8*i+4:]))
	}
	return Room{}.Record(audio.Clip{Rate: Rate, Samples: samples}), err
}
