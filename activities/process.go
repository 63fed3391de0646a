package activities

import (
	"sync"
	"time"

	"golang.org/x/sync/semaphore"

	"github.com/cgmjob/cgmjob/internal/crew"
)

// briefTask is about how long a worker's spare tasks may keep it busy, and so the most by which
// it delays a round that another worker was free to finish.
const briefTask = time.Second

// process is what a worker's task queues share.
//
// An activity is admitted with one of --parallel tickets, and computes in one of as many slots of the
// crew. A task in a bucket may spend most of its time waiting, so one that is known to be brief gives
// its ticket back and becomes a spare. The worker then takes another, which fetches meanwhile.
type process struct {
	tickets chan struct{}
	// spareTime is drawn by the spares, each for the time that it is expected to take.
	spareTime *semaphore.Weighted

	mutex  sync.Mutex
	crew   *crew.Crew
	memory int64 // the largest budget so far
	// took is the time of the latest task of some recent rounds.
	took map[roundKey]time.Duration
}

type roundKey struct {
	job    string
	number int
}

func newProcess(slots int) *process {
	return &process{
		tickets: make(chan struct{}, slots), spareTime: semaphore.NewWeighted(int64(slots) * int64(briefTask)),
		crew: crew.OfWorker(slots), took: map[roundKey]time.Duration{},
	}
}

func (p *process) slots() int { return cap(p.tickets) }

// crewFor returns the crew. Like the process's own limit, its size follows the largest budget so far.
func (p *process) crewFor(memory int64) *crew.Crew {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if memory > p.memory {
		p.crew, p.memory = p.crew.With(memory), memory
	}
	return p.crew
}

// note records how long a task took.
func (p *process) note(in roundPayload, took time.Duration) {
	const mostRounds = 256
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if len(p.took) == mostRounds {
		clear(p.took)
	}
	p.took[roundKey{in.Place.JobID, in.Round.Number}] = took
}

// takeSpare reports whether a task may be a spare, and how to end that.
func (p *process) takeSpare(in roundPayload, index int) (end func(), ok bool) {
	p.mutex.Lock()
	took, known := p.took[roundKey{in.Place.JobID, in.Round.Number}]
	p.mutex.Unlock()
	// Tasks leave the queue in order. The last of them are left to the other workers' slots.
	behind, elsewhere := in.Round.Tasks-1-index, max(in.Slots-p.slots(), 0)
	share := max(int64(took), int64(p.slots())*int64(briefTask)/crew.Spare)
	if !known || took > briefTask || behind <= elsewhere || !p.spareTime.TryAcquire(share) {
		return nil, false
	}
	return func() { p.spareTime.Release(share) }, true
}
