package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"strconv"
)

const million = 1_000_000

type workload struct {
	shape string
	edges int64
	url   string // set once the file exists
}

func (w workload) String() string {
	for _, unit := range []struct {
		size int64
		name string
	}{{1000 * million, "G"}, {million, "M"}, {1000, "k"}} {
		if w.edges >= unit.size {
			return fmt.Sprintf("%s %g%s", w.shape, float64(w.edges)/float64(unit.size), unit.name)
		}
	}
	return fmt.Sprintf("%s %d", w.shape, w.edges)
}

func (w workload) generateArgs(url string) []string {
	return []string{"generate", w.shape, "--edges", strconv.FormatInt(w.edges, 10), "--output", url}
}

func (b *bench) scaled(shape string, edges int64) workload {
	return workload{shape: shape, edges: max(int64(math.Round(float64(edges)*b.scale)), 1)}
}

// generated gives a workload its local file. One that exists is complete, since it is written atomically.
func (b *bench) generated(ctx context.Context, w workload) (workload, error) {
	w.url = filepath.Join(b.dir, fmt.Sprintf("%s-%d.parquet", w.shape, w.edges))
	_, err := os.Stat(w.url)
	if errors.Is(err, fs.ErrNotExist) {
		b.progress("generating %s", w)
		_, _, err = execute(command(ctx, b.binary, w.generateArgs(w.url)...))
	}
	return w, err
}
