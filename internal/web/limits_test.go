package web

import (
	"context"
	"io"
	"net"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// heldSearch is an endpoint at /held that stands for a search of any length.
type heldSearch struct {
	started, finish chan struct{}
	stopped         chan error
}

func (s *site) addHeldSearch() heldSearch {
	held := heldSearch{make(chan struct{}, 1), make(chan struct{}), make(chan error, 1)}
	s.mux.Handle("/held", s.api(func(ctx context.Context, r *request) (reply, error) {
		held.started <- struct{}{}
		select {
		case <-held.finish:
			return listScores(ctx, r)
		case <-ctx.Done():
			held.stopped <- ctx.Err()
			return reply{}, ctx.Err()
		}
	}))
	return held
}

// stalledUpload sends the start of a body, and then nothing until the test ends.
func (s *site) stalledUpload(bytes int) <-chan response {
	rest, writer := io.Pipe()
	s.t.Cleanup(func() { writer.Close() })
	return s.later(s.t.Context(), "/api/query", io.MultiReader(strings.NewReader(strings.Repeat(" ", bytes)), rest))
}

func (s *site) memoryInUse() int64 {
	s.memory.mu.Lock()
	defer s.memory.mu.Unlock()
	return s.limits.memory - s.memory.free
}

func TestThirtyTwoClientsQueueAndAreAllAnswered(t *testing.T) {
	l := defaultLimits()
	l.working = 1
	s := demoSite(t, l)
	held := s.addHeldSearch()
	s.later(t.Context(), "/held", nil)
	<-held.started
	var answers []<-chan response
	for range 32 {
		answers = append(answers, s.later(t.Context(), "/api/query", strings.NewReader(odeToJoy)))
	}
	eventually(t, func() bool { return len(s.gate.admitted) == 33 })
	close(held.finish)
	for _, answer := range answers {
		assert.Equal(t, "Ode to Joy", decoded[queryJSON](t, <-answer).Matches[0].Title)
	}
	eventually(t, func() bool { return s.memoryInUse() == 0 })
}

func TestAFullQueueRefusesAtOnceAndADroppedRequestLeavesIt(t *testing.T) {
	l := defaultLimits()
	l.working, l.waiting = 1, 1
	s := demoSite(t, l)
	held := s.addHeldSearch()
	working, dropWorking := context.WithCancel(t.Context())
	s.later(working, "/held", strings.NewReader(odeToJoy))
	<-held.started
	waiting, dropWaiting := context.WithCancel(t.Context())
	s.later(waiting, "/api/query", strings.NewReader(odeToJoy))
	eventually(t, func() bool { return len(s.gate.admitted) == 2 })

	refused := s.query("", odeToJoy)
	requireRefusal(t, refused, http.StatusServiceUnavailable, "busy")
	assert.Equal(t, "1", refused.header.Get("Retry-After"))
	assert.Equal(t, http.StatusOK, s.get("/").status, "the page itself needs no turn")

	dropWaiting()
	eventually(t, func() bool { return len(s.gate.admitted) == 1 })
	dropWorking()
	assert.ErrorIs(t, <-held.stopped, context.Canceled)
	assert.Equal(t, http.StatusOK, s.query("", odeToJoy).status)
}

// The time allowed for a stall is the shorter, to show that it ends with the body.
func TestALongSearchIsStopped(t *testing.T) {
	l := defaultLimits()
	l.stall, l.work = 500*time.Millisecond, 700*time.Millisecond
	s := demoSite(t, l)
	held := s.addHeldSearch()
	requireRefusal(t, <-s.later(t.Context(), "/held", strings.NewReader(odeToJoy)), http.StatusServiceUnavailable, "timeout")
	assert.ErrorIs(t, <-held.stopped, context.DeadlineExceeded)
}

func TestALargeBodyIsRefusedWhetherOrNotItStatesItsLength(t *testing.T) {
	l := defaultLimits()
	l.body = 2 * minChunk
	s := demoSite(t, l)
	for _, size := range []int{minChunk - 1, minChunk, minChunk + 1, int(l.body)} {
		padded := strings.Repeat(" ", size-len(odeToJoy)) + odeToJoy
		assert.Len(t, decoded[queryJSON](t, s.query("details", padded)).Heard.Notes, 12, size)
	}
	tooLong := strings.Repeat(" ", int(l.body)+1)
	requireRefusal(t, s.query("", tooLong), http.StatusRequestEntityTooLarge, "too-large")
	chunked := io.MultiReader(strings.NewReader(tooLong))
	requireRefusal(t, <-s.later(t.Context(), "/api/query", chunked), http.StatusRequestEntityTooLarge, "too-large")
}

func TestAStalledUploadIsGivenUp(t *testing.T) {
	for _, shorten := range []func(*limits){
		func(l *limits) { l.stall = 50 * time.Millisecond },
		func(l *limits) { l.stall, l.transfer = time.Hour, 50*time.Millisecond },
	} {
		l := defaultLimits()
		shorten(&l)
		s := demoSite(t, l)
		requireRefusal(t, <-s.stalledUpload(10), http.StatusRequestTimeout, "timeout")
		eventually(t, func() bool { return s.memoryInUse() == 0 })
	}
}

func TestSlowUploadersDoNotStarveSearches(t *testing.T) {
	l := defaultLimits()
	l.working, l.waiting, l.stall = 1, 0, time.Hour
	l.memory, l.reserve = 4*smallRequest, 2*smallRequest
	s := demoSite(t, l)
	const large, small = smallRequest * 3 / 2, 8
	s.stalledUpload(large)
	eventually(t, func() bool { return s.memoryInUse() >= large })
	for range small {
		s.stalledUpload(10)
	}
	eventually(t, func() bool { return s.memoryInUse() >= large+small*minChunk })

	requireRefusal(t, s.query("", strings.Repeat(" ", smallRequest+maxChunk)), http.StatusServiceUnavailable, "busy")
	assert.Equal(t, "Greensleeves", decoded[queryJSON](t, s.query("", string(humOfGreensleeves(t)))).Matches[0].Title)
}

func TestRepliesCountAgainstTheMemory(t *testing.T) {
	l := defaultLimits()
	l.memory, l.reserve = 1000, 0
	s := demoSite(t, l)
	require.Equal(t, http.StatusOK, s.get("/api/scores?top=1").status)
	requireRefusal(t, s.get("/api/scores"), http.StatusServiceUnavailable, "busy")
}

func TestTextIsNotReadForAClientThatHasGone(t *testing.T) {
	gone, leave := context.WithCancel(t.Context())
	leave()
	for name, answer := range map[string]endpoint{"query": answerQuery, "guess": answerGuess, "score": describeScore, "midi": saveMIDI} {
		_, err := answer(gone, &request{body: net.Buffers{[]byte("X:1\nT:Reel\nK:D\nDEFG ABcd|")}})
		assert.ErrorIs(t, err, context.Canceled, name)
	}
}
