package web

import (
	"context"
	"runtime"
	"sync"
	"time"

	"melodyfind/corpus"
)

type limits struct {
	body     int64         // bytes in one request
	memory   int64         // bytes of all the bodies and replies in transit
	reserve  int64         // the part of memory that is kept for small requests
	working  int           // requests that compute at once
	waiting  int           // requests that queue for a turn
	stall    time.Duration // for the next bytes of a body
	transfer time.Duration // for a whole body
	work     time.Duration // for queueing and computing
}

func defaultLimits() limits {
	return limits{
		body: corpus.MaxQuerySize, memory: 320 << 20, reserve: 64 << 20,
		working: max(2, runtime.GOMAXPROCS(0)), waiting: 128,
		stall: 10 * time.Second, transfer: time.Minute, work: 30 * time.Second,
	}
}

// gate lets a few requests work and some more queue, in order of arrival.
type gate struct {
	admitted, working chan struct{}
}

func newGate(working, waiting int) *gate {
	return &gate{admitted: make(chan struct{}, working+waiting), working: make(chan struct{}, working)}
}

// enter waits for a turn, or fails at once if the queue is full.
func (g *gate) enter(ctx context.Context) error {
	select {
	case g.admitted <- struct{}{}:
	default:
		return errBusy
	}
	select {
	case g.working <- struct{}{}:
		return nil
	case <-ctx.Done():
		<-g.admitted
		return ctx.Err()
	}
}

func (g *gate) leave() {
	<-g.working
	<-g.admitted
}

// smallRequest is enough for the longest recording that the page makes.
const smallRequest = 1 << 20

// budget bounds the bytes in transit. Large requests cannot take its reserve, so they never crowd out a hum.
type budget struct {
	mu            sync.Mutex
	free, reserve int64
}

// account is one request's share of a budget.
type account struct {
	budget *budget
	bytes  int64
}

func (a *account) charge(bytes int64) error {
	a.budget.mu.Lock()
	defer a.budget.mu.Unlock()
	available := a.budget.free
	if a.bytes+bytes > smallRequest {
		available -= a.budget.reserve
	}
	if bytes > available {
		return errBusy
	}
	a.budget.free -= bytes
	a.bytes += bytes
	return nil
}

func (a *account) release() {
	a.budget.mu.Lock()
	defer a.budget.mu.Unlock()
	a.budget.free += a.bytes
	a.bytes = 0
}
