package audio

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"regexp"
	"runtime"
	"strconv"
	"sync"
	"time"
)

const (
	ffmpegTimeout = time.Minute
	// ffmpegMaxAlloc bounds each block of memory, or a file that claims an absurd rate gets a filter of a gigabyte.
	ffmpegMaxAlloc = 32 << 20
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
	var log ffmpegLog
	output, sink := io.Pipe()
	command := exec.CommandContext(limited, program, ffmpegArguments(kind, input.url)...)
	command.Stdin, command.Stdout, command.Stderr = input.file, sink, &log
	command.WaitDelay = time.Second
	if err := command.Start(); err != nil {
		return Clip{}, fmt.Errorf("cannot run ffmpeg: %w", err)
	}
	var running sync.WaitGroup
	running.Go(func() { sink.CloseWithError(command.Wait()) })
	clip, err := decodeOutput(ctx, kind, output)
	if limited.Err() != nil {
		err = fmt.Errorf("ffmpeg did not decode the %s file within %v", kind.name, ffmpegTimeout)
	}
	cancel()
	output.Close()
	running.Wait()
	return clip, cmp.Or(log.checkRate(), err)
}

// decodeOutput mixes ffmpeg's output as it comes, so that many channels take no more memory than one.
func decodeOutput(ctx context.Context, kind *format, output io.Reader) (Clip, error) {
	head := make([]byte, 4096)
	size, _ := io.ReadFull(output, head)
	if !matches(head[:size], "RIFF????WAVE") {
		return Clip{}, fmt.Errorf("%s file is damaged or holds no audio that ffmpeg can decode", kind.name)
	}
	return decodeWAV(ctx, head[:size], output)
}

// ffmpegArguments names the demuxer and the one protocol allowed, so that
// a playlist in disguise cannot make ffmpeg open other files or the network.
func ffmpegArguments(kind *format, url string) []string {
	return []string{
		"-nostdin", "-hide_banner", "-nostats", "-max_alloc", strconv.Itoa(ffmpegMaxAlloc),
		"-protocol_whitelist", "file", "-f", kind.demuxer, "-i", url,
		"-map", "0:a:0", "-map_metadata", "-1",
		"-t", strconv.Itoa(MaxSeconds + 1), // just enough to show that it is too long
		"-ar", strconv.Itoa(commonRate), "-c:a", "pcm_f32le", "-f", "wav", "pipe:1",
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

// ffmpegLog keeps the start of what ffmpeg says, where it describes its input.
type ffmpegLog []byte

func (l *ffmpegLog) Write(p []byte) (int, error) {
	if len(*l) < 1<<20 {
		*l = append(*l, p...)
	}
	return len(p), nil
}

var describedRate = regexp.MustCompile(`(?m)^ *Stream #0:\S+ Audio: .*?, (\d+) Hz`)

// checkRate holds the input's rate, which resampling hides, to the limits.
func (l *ffmpegLog) checkRate() error {
	match := describedRate.FindSubmatch(*l)
	if match == nil {
		return nil
	}
	rate, _ := strconv.Atoi(string(match[1]))
	return checkRate(rate)
}
