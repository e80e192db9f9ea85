package audio

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"strconv"
	"time"
)

const (
	ffmpegTimeout = time.Minute
	ffmpegRate    = 16_000 // ample for pitch, and it keeps the output small
)

// decodeWithFFmpeg has ffmpeg convert to WAV what the built-in decoders gave up on, for the given reason.
func decodeWithFFmpeg(ctx context.Context, kind *format, data []byte, reason unsupportedError) (Clip, error) {
	program, err := exec.LookPath("ffmpeg")
	if err != nil {
		return Clip{}, fmt.Errorf("reading %s needs ffmpeg, which is not on PATH; install it, or save the recording as plain WAV", reason)
	}
	input, err := newInputFile(data)
	if err != nil {
		return Clip{}, fmt.Errorf("cannot hand the recording to ffmpeg: %w", err)
	}
	defer input.discard()

	limited, cancel := context.WithTimeout(ctx, ffmpegTimeout)
	defer cancel()
	var output cappedBuffer
	command := exec.CommandContext(limited, program, ffmpegArguments(kind, input.url)...)
	command.Stdin, command.Stdout = input.file, &output
	command.WaitDelay = time.Second
	err = command.Run()
	_, exited := errors.AsType[*exec.ExitError](err)
	switch {
	case output.overflowed:
		return Clip{}, errTooLarge
	case limited.Err() != nil:
		return Clip{}, fmt.Errorf("ffmpeg did not decode the %s file within %v", kind.name, ffmpegTimeout)
	case err != nil && !exited:
		return Clip{}, fmt.Errorf("cannot run ffmpeg: %w", err)
	case formatOf(output.data) != formatWAV:
		return Clip{}, fmt.Errorf("%s file is damaged or holds no audio that ffmpeg can decode", kind.name)
	}
	// After a failure part of the way through, the sound up to there is still of use.
	return decodeWAV(ctx, output.data)
}

// ffmpegArguments names the demuxer and the one protocol allowed, so that
// a playlist in disguise cannot make ffmpeg open other files or the network.
func ffmpegArguments(kind *format, url string) []string {
	return []string{
		"-nostdin", "-loglevel", "quiet",
		"-protocol_whitelist", "file", "-f", kind.demuxer, "-i", url,
		"-map", "0:a:0", "-map_metadata", "-1",
		"-t", strconv.Itoa(MaxSeconds + 1), // just enough to show that it is too long
		"-ar", strconv.Itoa(ffmpegRate), "-c:a", "pcm_f32le", "-f", "wav", "pipe:1",
	}
}

// inputFile holds a recording for ffmpeg. A pipe would not do: an M4A file often has its index at the end.
type inputFile struct {
	file *os.File
	url  string
}

func newInputFile(data []byte) (inputFile, error) {
	file, err := os.CreateTemp("", "melodyfind-audio-")
	if err != nil {
		return inputFile{}, err
	}
	input := inputFile{file: file, url: "file:" + file.Name()}
	// On Linux ffmpeg can reopen a nameless file through its standard input, so even kill -9 leaves nothing behind.
	if _, err := os.Stat("/proc/self/fd"); err == nil && runtime.GOOS == "linux" && os.Remove(file.Name()) == nil {
		input.url = "file:/proc/self/fd/0"
	}
	if _, err := file.Write(data); err != nil {
		input.discard()
		return inputFile{}, err
	}
	return input, nil
}

func (f inputFile) discard() {
	f.file.Close()
	os.Remove(f.file.Name())
}

// cappedBuffer collects up to MaxFileSize bytes.
type cappedBuffer struct {
	data       []byte
	overflowed bool
}

func (b *cappedBuffer) Write(p []byte) (int, error) {
	if len(b.data)+len(p) > MaxFileSize {
		b.overflowed = true
		return 0, errTooLarge
	}
	b.data = append(b.data, p...)
	return len(p), nil
}
