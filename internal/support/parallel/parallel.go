// Package parallel spreads numbered jobs over the machine's cores.
package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// Each runs jobs 0 to count-1 and waits for them.
func Each(count int, run func(job int)) {
	EachWith(count, func(_ *struct{}, job int) { run(job) })
}

// EachWith is Each for jobs that need working memory: every worker has its own, starting from the zero value.
func EachWith[Scratch any](count int, run func(scratch *Scratch, job int)) {
	var next atomic.Int64
	work := func() {
		var scratch Scratch
		for job := int(next.Add(1)) - 1; job < count; job = int(next.Add(1)) - 1 {
			run(&scratch, job)
		}
	}
	var others sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), count) - 1 {
		others.Go(work)
	}
	work()
	others.Wait()
}

// Span is the half-open range of one job.
type Span struct{ From, To int }

// Split cuts 0 to n into a few even spans for each core, none much shorter than minimum.
func Split(n, minimum int) []Span {
	const spansPerCore, maxSpans = 4, 64
	count := max(1, min(n/minimum, spansPerCore*runtime.GOMAXPROCS(0), maxSpans))
	spans := make([]Span, count)
	for i := range spans {
		spans[i] = Span{From: int(int64(n) * int64(i) / int64(count)), To: int(int64(n) * int64(i+1) / int64(count))}
	}
	return spans
}

// InOrder runs the jobs that feed submits on every core, and hands their results to take in that order. Both run on
// the calling goroutine. At most so many results wait for a slow one before them.
func InOrder[Result any](ahead int, feed func(submit func(job func() Result)), take func(Result)) {
	cores := make(chan struct{}, runtime.GOMAXPROCS(0))
	var waiting []chan Result
	feed(func(job func() Result) {
		for len(waiting) > 0 && (len(waiting) >= max(ahead, cap(cores)) || len(waiting[0]) > 0) {
			take(<-waiting[0])
			waiting = waiting[1:]
		}
		result := make(chan Result, 1)
		waiting = append(waiting, result)
		cores <- struct{}{}
		go func() {
			result <- job()
			<-cores
		}()
	})
	for _, result := range waiting {
		take(<-result)
	}
}
