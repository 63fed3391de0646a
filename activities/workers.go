package activities

import (
	"cmp"
	"fmt"
	"os"
	"runtime"
	"slices"
	"strconv"

	"github.com/zeebo/xxh3"
	"go.temporal.io/sdk/client"
	"go.temporal.io/sdk/worker"

	"github.com/cgmjob/cgmjob/internal/crew"
	"github.com/cgmjob/cgmjob/internal/protocol"
	"github.com/cgmjob/cgmjob/pipeline"
)

// These part a worker's identity: PROCESS*SLOTS#KIND. What comes before the kind is its name.
const (
	slotsMark = "*"
	kindMark  = "#"
)

// NewWorkers returns a worker for each task queue, with the activities registered. Between them,
// at most settings.MaxConcurrentActivityExecutionSize compute at once, by default one for each core.
// The settings' Tuner is replaced, and their Identity gains that number and a digest of the options.
func NewWorkers(c client.Client, queues []string, settings worker.Options, options Options) ([]worker.Worker, error) {
	host, err := pipeline.NewWorkerHost(options.Allow)
	if err != nil {
		return nil, err
	}
	machine, _ := os.Hostname()
	a := activities{Options: options, host: host, name: cmp.Or(settings.Identity, fmt.Sprintf("%d@%s", os.Getpid(), machine))}
	a.kind = fmt.Sprintf("%08x", uint32(xxh3.Hash(fmt.Appendf(nil, "%d %q", options.Memory, slices.Sorted(slices.Values(options.Allow))))))
	shared := newProcess(cmp.Or(settings.MaxConcurrentActivityExecutionSize, runtime.GOMAXPROCS(0)))
	a.cache = crew.NewCache(shared.slots())
	a.name += slotsMark + strconv.Itoa(shared.slots())
	settings.Identity, settings.MaxConcurrentActivityExecutionSize = a.name+kindMark+a.kind, 0
	// Just under the interval at which activities beat. It is also a heartbeat's own time limit.
	settings.MaxHeartbeatThrottleInterval = protocol.HeartbeatTimeout * 9 / 20
	workers := make([]worker.Worker, len(queues))
	for i, queue := range queues {
		a.colleagues = new(colleagues)
		if a.intake, settings.Tuner, err = newIntake(shared); err != nil {
			return nil, err
		}
		workers[i] = worker.New(c, queue, settings)
		a.register(workers[i])
	}
	return workers, nil
}
