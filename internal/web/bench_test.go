package web

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"melodyfind/corpus"
	"melodyfind/internal/support/parallel"
	"melodyfind/internal/testkit/evaldata"
	"melodyfind/internal/wire"
)

const (
	clients = 32
	// turnSize is how many queries the batch and the server take in turn, so that both meet the same load on the machine.
	turnSize      = 128
	minThroughput = 0.8
	maxHeapGrowth = 4 << 20
)

// BenchmarkServe sends every hum to a server from 32 clients, which share its cores, and searches for the same hums
// as "query --json" does. It fails on a different answer, a heap that grows, or too low a throughput.
func BenchmarkServe(b *testing.B) {
	run := newServeRun(b)
	run.round(b) // fills the pools and opens the connections
	before := liveHeap()
	var inBatch, served time.Duration
	for b.Loop() {
		batchTime, serverTime := run.round(b)
		inBatch, served = inBatch+batchTime, served+serverTime
	}
	ratio, growth := inBatch.Seconds()/served.Seconds(), liveHeap()-before
	b.ReportMetric(ratio, "x-batch")
	b.ReportMetric(float64(b.N*len(run.hums))/served.Seconds(), "queries/s")
	b.ReportMetric(float64(growth)/(1<<20), "MB-heap-growth")
	require.GreaterOrEqual(b, ratio, minThroughput)
	require.Less(b, growth, int64(maxHeapGrowth))
}

type serveRun struct {
	collection *corpus.Corpus
	hums       []string
	client     *http.Client
	url        string
}

func newServeRun(b *testing.B) *serveRun {
	hums, err := filepath.Glob(filepath.Join(evaldata.Dir(b, "qbsh/audio"), "*.wav"))
	require.NoError(b, err)
	require.NotEmpty(b, hums)
	index := filepath.Join(b.TempDir(), "tunes.idx")
	_, err = corpus.Update(b.Context(), index, corpus.UpdateOptions{Add: []string{evaldata.Dir(b, "qbsh/songs"), evaldata.Dir(b, "tunes/essen-2k")}})
	require.NoError(b, err)
	collection, err := corpus.Open(index)
	require.NoError(b, err)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(b, err)

	ctx, stop := context.WithCancel(context.Background())
	ended := make(chan error)
	go func() { ended <- Serve(ctx, listener, collection, Options{Logger: silentLog}) }()
	client := &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: clients}}
	b.Cleanup(func() {
		client.CloseIdleConnections()
		stop()
		require.NoError(b, <-ended)
	})
	return &serveRun{collection, hums, client, "http://" + listener.Addr().String() + "/api/query"}
}

func (r *serveRun) round(b *testing.B) (inBatch, served time.Duration) {
	for hums := range slices.Chunk(r.hums, turnSize) {
		want, got, failures := make([][]byte, len(hums)), make([][]byte, len(hums)), make([]error, 2*len(hums))
		start := time.Now()
		parallel.Each(len(hums), func(i int) { want[i], failures[i] = r.searchDirectly(b.Context(), hums[i]) })
		middle := time.Now()
		fromEveryClient(len(hums), func(i int) { got[i], failures[len(hums)+i] = r.askServer(b.Context(), hums[i]) })
		inBatch, served = inBatch+middle.Sub(start), served+time.Since(middle)
		require.NoError(b, errors.Join(failures...))
		for i, hum := range hums {
			require.JSONEq(b, string(want[i]), string(got[i]), hum)
		}
	}
	return inBatch, served
}

// searchDirectly returns the line that the server should answer with.
func (r *serveRun) searchDirectly(ctx context.Context, hum string) ([]byte, error) {
	var matches []corpus.Match
	query, err := corpus.ReadQuery(ctx, hum)
	if err == nil {
		matches, err = r.collection.Search(ctx, query, corpus.SearchOptions{Top: defaultTop})
	}
	if errors.Is(err, corpus.ErrSilent) || errors.Is(err, corpus.ErrTooShort) {
		return json.Marshal(unusable(err))
	}
	if err != nil {
		return nil, err
	}
	return json.Marshal(wire.AnswerOf("-", query, matches))
}

func (r *serveRun) askServer(ctx context.Context, hum string) ([]byte, error) {
	data, err := os.ReadFile(hum)
	if err != nil {
		return nil, err
	}
	answer, err := fetch(ctx, r.client, http.MethodPost, r.url, bytes.NewReader(data), http.Header{})
	if answer.status >= http.StatusInternalServerError {
		err = fmt.Errorf("%s: status %d: %s", hum, answer.status, answer.body)
	}
	return bytes.TrimSpace(answer.body), err
}

func fromEveryClient(jobs int, run func(job int)) {
	var next atomic.Int64
	var all sync.WaitGroup
	for range clients {
		all.Go(func() {
			for job := int(next.Add(1)) - 1; job < jobs; job = int(next.Add(1)) - 1 {
				run(job)
			}
		})
	}
	all.Wait()
}

func liveHeap() int64 {
	runtime.GC()
	runtime.GC() // empties the pools
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}
