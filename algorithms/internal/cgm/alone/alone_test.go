package alone_test

import (
	"testing"

	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/alone"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/partitiontest"
)

const million = 1_000_000

// on runs a check on a machine whose input has 1,000 million rows.
func on(t *testing.T, config partition.Config, check func(m *partition.Machine)) {
	t.Helper()
	config.Identity = "test"
	if _, err := partitiontest.Try(t, config, 1000*million, check); err != nil {
		t.Fatal(err)
	}
}

func TestTheMoreCoresWaitTheLessOneTaskTakes(t *testing.T) {
	for _, c := range []struct {
		cores        int
		taken, split int64
	}{{2, 260 * million, 1100 * million}, {16, 130 * million, 140 * million}, {100, 21 * million, 22 * million}, {10_000, 16 * million, 17 * million}} {
		on(t, partition.Config{Memory: 64 << 30, Cores: c.cores}, func(m *partition.Machine) {
			if !alone.Fits(m, c.taken, 100) || !alone.Streams(m, 1000, 100, c.taken) {
				t.Errorf("%d cores: one task should take %d rows", c.cores, c.taken)
			}
			if alone.Fits(m, c.split, 100) || alone.Streams(m, 1000, 100, c.split) {
				t.Errorf("%d cores would wait for one task to take %d rows", c.cores, c.split)
			}
		})
	}
}

func TestOneTaskKeepsToItsShare(t *testing.T) {
	for _, c := range []struct {
		config      partition.Config
		held, edges int64
	}{
		// A task has room for 6 million rows of 10 bytes, and may stream four rows for each byte.
		{partition.Config{Memory: 100 * million, Cores: 2}, 6 * million, 240 * million},
		{partition.Config{Memory: 64 << 30, Cores: 2, Partitions: 500}, 2 * million, 8 * million},
	} {
		on(t, c.config, func(m *partition.Machine) {
			if !alone.Fits(m, c.held, 10) || !alone.Streams(m, c.held, 10, c.edges) {
				t.Errorf("%+v: one task should take its share", c.config)
			}
			if alone.Fits(m, c.held+1, 10) || alone.Streams(m, c.held+1, 10, 0) || alone.Streams(m, 1, 10, c.edges+4) {
				t.Errorf("%+v: one task takes more than its share", c.config)
			}
		})
	}
}
