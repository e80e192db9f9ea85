package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"melodyfind/corpus"
	"melodyfind/internal/evaluate"
	"melodyfind/internal/testkit/evaldata"
	"melodyfind/internal/testkit/testtunes"
)

// releaseVariable names an earlier melodyfind to measure too, and to compare with.
const releaseVariable = "MELODYFIND_RELEASE"

// contender is a build of melodyfind and its index.
type contender struct {
	*testing.B
	binary string // empty for this one
	index  string
}

// scaleFigures is what a contender costs.
type scaleFigures struct {
	bytes, peakBytes       int64
	notes                  int
	build, refresh         time.Duration
	batch, fresh, cold     time.Duration // for a hum; the last two are means over fresh processes
	freshMedian, exactTime time.Duration
	top1, top10            float64
}

// run returns a command's output, its wall time and its peak memory.
func (c contender) run(command string, args ...string) (output []byte, took time.Duration, peakBytes int64) {
	args = append([]string{command, "--json", "-i", c.index}, args...)
	cmd := process(c, args...)
	if c.binary != "" {
		cmd = exec.CommandContext(c.Context(), c.binary, args...)
	}
	began := time.Now()
	output, err := cmd.Output()
	took = time.Since(began)
	// A hum that is too short to search gives a status of 2.
	require.True(c, err == nil || command == "query" && cmd.ProcessState.Exited(), "%v: %v", args[0], err)
	return output, took, cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss << 10
}

func (c contender) measure(folders []string, hums []evaluate.Case) (f scaleFigures) {
	var output []byte
	var report corpus.Report
	output, f.build, f.peakBytes = c.run("index", folders...)
	require.NoError(c, json.Unmarshal(output, &report))
	info, err := os.Stat(c.index)
	require.NoError(c, err)
	f.bytes, f.notes = info.Size(), report.Notes
	_, f.refresh, _ = c.run("index")
	f.batch, f.top1, f.top10 = c.askAll(hums)
	f.fresh, f.freshMedian = c.askEach(everyNth(hums, len(hums)/40), func() {})
	f.cold, _ = c.askEach(everyNth(hums, len(hums)/8), c.evict)
	c.run("query", "--exact", "--notes", exactNotes)
	_, f.exactTime, _ = c.run("query", "--exact", "--notes", exactNotes)
	c.Logf("%d scores, %d notes in lines: index %.0f MB, built in %.1f s with %.0f MB; refresh %.2f s; exact query %v",
		report.Scores, f.notes, float64(f.bytes)/1e6, f.build.Seconds(), float64(f.peakBytes)/1e6, f.refresh.Seconds(), f.exactTime)
	c.Logf("%d hums: top-1 %.3f, top-10 %.3f, %v each in a batch; in a fresh process mean %v, median %v; with a cold page cache mean %v",
		len(hums), f.top1, f.top10, f.batch, f.fresh, f.freshMedian, f.cold)
	return f
}

const exactNotes = "E4 E4 F4 G4 G4 F4 E4 D4 C4 C4 D4 E4"

func everyNth(hums []evaluate.Case, n int) (some []evaluate.Case) {
	for i := 0; i < len(hums); i += n {
		some = append(some, hums[i])
	}
	return some
}

func (c contender) askAll(hums []evaluate.Case) (each time.Duration, top1, top10 float64) {
	args := []string{"--top", "10"}
	for _, hum := range hums {
		args = append(args, hum.Query)
	}
	output, took, _ := c.run("query", args...)
	for line := range bytes.Lines(output) {
		var answer struct {
			Query   string
			Matches []corpus.Match
		}
		require.NoError(c, json.Unmarshal(line, &answer))
		rank := rankIn(answer.Matches, hums[slices.IndexFunc(hums, func(hum evaluate.Case) bool { return hum.Query == answer.Query })])
		if top10 += float64(min(rank, 1)); rank == 1 {
			top1++
		}
	}
	return took / time.Duration(len(hums)), top1 / float64(len(hums)), top10 / float64(len(hums))
}

func (c contender) askEach(hums []evaluate.Case, prepare func()) (mean, median time.Duration) {
	var times []time.Duration
	for _, hum := range hums {
		prepare()
		_, took, _ := c.run("query", "--top", "10", hum.Query)
		times, mean = append(times, took), mean+took/time.Duration(len(hums))
	}
	slices.Sort(times)
	return mean, times[len(times)/2]
}

// evict drops the index from the page cache.
func (c contender) evict() {
	file, err := os.Open(c.index)
	require.NoError(c, err)
	defer file.Close()
	require.NoError(c, unix.Fadvise(int(file.Fd()), 0, 0, unix.FADV_DONTNEED))
}

// slowestUpdate adds, changes and removes five files, and returns the longest that one of these took.
func (c contender) slowestUpdate() (slowest time.Duration) {
	const files, notes = 5, 2000
	folder := c.TempDir()
	for round, args := range [][]string{{folder}, nil, {"--remove", folder}} {
		for i := range files {
			testtunes.Save(c, folder, fmt.Sprint(i, ".mid"), testtunes.File(c, "", testtunes.Random(round*files+i, notes+round)))
		}
		output, took, _ := c.run("index", args...)
		var report corpus.Report
		require.NoError(c, json.Unmarshal(output, &report))
		require.Equal(c, files, report.Read+report.Removed)
		slowest = max(slowest, took)
	}
	return slowest
}

// listFiles returns the size of the files under a folder, and the time that finding that out takes.
func listFiles(b *testing.B, folder string) (size int64, took time.Duration) {
	began := time.Now()
	require.NoError(b, filepath.Walk(folder, func(_ string, info fs.FileInfo, err error) error {
		if err == nil && !info.IsDir() {
			size += info.Size()
		}
		return err
	}))
	return size, time.Since(began)
}

// BenchmarkScale indexes a large library and the songs of qbsh, and searches for a quarter of their hums.
func BenchmarkScale(b *testing.B) {
	library := variedLibrary(b)
	hums, err := readCases(&console{}, evaldata.Dir(b, "qbsh/pitch.tsv"))
	require.NoError(b, err)
	folders, hums := []string{library, evaldata.Dir(b, "qbsh/songs")}, everyNth(hums, 4)
	ratio := func(name string, a, to time.Duration) { b.ReportMetric(float64(a)/float64(to), name) }
	for b.Loop() {
		this := contender{b, "", filepath.Join(b.TempDir(), "this.idx")}
		ours, update := this.measure(folders, hums), this.slowestUpdate()
		size, listing := listFiles(b, library)
		b.Logf("an update of five files %v; listing the files, %.0f MB, %v", update, float64(size)/1e6, listing)
		b.ReportMetric(float64(ours.bytes)/float64(size), "size/MIDI")
		b.ReportMetric(float64(ours.peakBytes)/1e6, "peak-MB")
		ratio("update/build", update, ours.build)
		ratio("refresh/listing", ours.refresh, listing)
		if binary := os.Getenv(releaseVariable); binary != "" {
			b.Log("the release:")
			theirs := contender{b, binary, filepath.Join(b.TempDir(), "release.idx")}.measure(folders, hums)
			b.ReportMetric(float64(ours.bytes)/float64(theirs.bytes), "size/release")
			b.ReportMetric(100*(ours.top10-theirs.top10), "top10-points-gained")
			ratio("x-faster-build", theirs.build, ours.build)
			ratio("x-faster-batch", theirs.batch, ours.batch)
			ratio("x-faster-fresh", theirs.fresh, ours.fresh)
			ratio("x-faster-cold", theirs.cold, ours.cold)
		}
	}
}

// BenchmarkIndexArrangements builds an index of real files, and opens it for a query that costs little, beside the release.
func BenchmarkIndexArrangements(b *testing.B) {
	release := os.Getenv(releaseVariable)
	if release == "" {
		b.Skip("set " + releaseVariable)
	}
	const openings = 21
	var build, opening [2]time.Duration
	var peak, size [2]int64
	for b.Loop() {
		for i, binary := range []string{"", release} {
			c := contender{b, binary, filepath.Join(b.TempDir(), "test.idx")}
			_, took, peakBytes := c.run("index", evaldata.Dir(b, "library"), evaldata.Dir(b, "wild"))
			info, err := os.Stat(c.index)
			require.NoError(b, err)
			times := make([]time.Duration, openings)
			for run := range times {
				_, times[run], _ = c.run("query", "--exact", "--top", "1", "--notes", exactNotes)
			}
			slices.Sort(times)
			build[i], opening[i], peak[i], size[i] = build[i]+took, opening[i]+times[openings/2], max(peak[i], peakBytes), info.Size()
		}
	}
	b.ReportMetric(float64(build[1])/float64(build[0]), "x-faster-build")
	b.ReportMetric(float64(opening[1])/float64(opening[0]), "x-faster-opening")
	b.ReportMetric(float64(peak[0])/float64(peak[1]), "memory/release")
	b.ReportMetric(float64(size[0])/float64(size[1]), "size/release")
}
