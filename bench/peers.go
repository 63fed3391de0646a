package main

import (
	"bytes"
	"context"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
)

//go:embed peers/package.json peers/duckdb.mjs peers/in_memory.py
var peerFiles embed.FS

// peerAnswer is what a peer prints. One that does no I/O also states its own time.
type peerAnswer struct {
	Count      float64 `json:"count"`
	Seconds    float64 `json:"seconds"`
	CPUSeconds float64 `json:"cpu_seconds"`
}

func askPeer(ctx context.Context, program string, args ...string) (answer peerAnswer, used usage, err error) {
	stdout, used, err := execute(command(ctx, program, args...))
	if err == nil {
		err = json.Unmarshal(stdout, &answer)
	}
	return answer, used, err
}

// unpack copies a peer's file under -dir, beside what npm installs.
func (b *bench) unpack(name string) (string, error) {
	content, err := peerFiles.ReadFile("peers/" + name)
	if err != nil {
		return "", err
	}
	path := filepath.Join(b.dir, "peers", name)
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return "", err
	}
	return path, os.WriteFile(path, content, 0o666)
}

// installDuckDB returns the peer's script, once the pinned version is beside it.
func (b *bench) installDuckDB(ctx context.Context) (script string, err error) {
	const advice = "the DuckDB peer needs Node.js, and npm on first use; on Debian, run \"apt-get install nodejs npm\""
	manifest, err := b.unpack("package.json")
	if err != nil {
		return "", err
	}
	if script, err = b.unpack("duckdb.mjs"); err != nil {
		return "", err
	}
	if _, _, err := execute(command(ctx, "node", "--version")); err != nil {
		return "", fmt.Errorf("%s: %w", advice, err)
	}
	wanted, err := os.ReadFile(manifest)
	if err != nil {
		return "", err
	}
	stamp := filepath.Join(filepath.Dir(manifest), "node_modules", ".installed-from")
	if installed, err := os.ReadFile(stamp); err == nil && bytes.Equal(installed, wanted) {
		return script, nil
	}
	b.progress("installing DuckDB with npm")
	install := command(ctx, "npm", "install", "--no-audit", "--no-fund", "--no-package-lock", "--ignore-scripts")
	install.Dir = filepath.Dir(manifest)
	if _, _, err := execute(install); err != nil {
		return "", fmt.Errorf("%s: %w", advice, err)
	}
	return script, os.WriteFile(stamp, wanted, 0o666)
}

// duckDB is timed as cgmjob is: the whole process, from file to file.
func (b *bench) duckDB(ctx context.Context, input workload) (*contender, error) {
	script, err := b.installDuckDB(ctx)
	return &contender{program: "DuckDB", job: "components", input: input, measure: func(ctx context.Context, r *run) error {
		return b.inScratch(func(folder string) (err error) {
			if err := os.Mkdir(folder, 0o777); err != nil {
				return err
			}
			labels := filepath.Join(folder, "labels.parquet")
			if _, r.usage, err = execute(command(ctx, "node", script, "label", input.url, labels)); err != nil {
				return err
			}
			answer, _, err := askPeer(ctx, "node", script, "count", labels)
			r.Summary = map[string]any{r.Job: answer.Count}
			return err
		})
	}}, err
}

// inMemory is scipy or igraph, whose clock starts with the ids already loaded.
func (b *bench) inMemory(ctx context.Context, library, job string, input workload) (*contender, error) {
	if _, _, err := execute(command(ctx, b.python, "-c", "import numpy, "+library)); err != nil {
		return nil, errors.Join(fmt.Errorf("%s is missing: on Debian, run \"apt-get install python3-numpy python3-%[1]s\", or pass another -python", library), err)
	}
	script, err := b.unpack("in_memory.py")
	return &contender{program: library, job: job, input: input, measure: func(ctx context.Context, r *run) error {
		return b.inScratch(func(ids string) error {
			if err := dumpIDs(ctx, input, ids); err != nil {
				return err
			}
			answer, used, err := askPeer(ctx, b.python, script, library, ids)
			r.usage, r.Summary = usage{answer.Seconds, answer.CPUSeconds, used.PeakRSS}, map[string]any{job: answer.Count}
			return err
		})
	}}, err
}
