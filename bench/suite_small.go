package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
)

// smallRows is not scaled: this suite measures what a job costs however little it has to do.
const smallRows = 1000

var smallCases = []struct{ job, shape string }{
	{"components", "road"}, {"forest", "road"}, {"bipartite", "social"}, {"bridges", "road"}, {"blocks", "road"},
	{"sparsify", "social"}, {"ears", "road"}, {"rank", "path"}, {"tree", "tree"}, {"lca", "tree"},
	{"evaluate", "expression"}, {"isomorphism", "tree"}, {"consecutive-ones", "chain"}, {"consecutive-ones", "social"},
	{"chordal", "road"}, {"planar", "road"}, {"triconnect", "road"}, {"st-number", "road"},
}

func (b *bench) small(ctx context.Context) error {
	limit := target{under, 0.3}
	times := newTable("Small inputs", "job", "workload", "cgmjob", "rounds", "target", "verdict")
	defer times.print()
	slowest := 0.0
	for _, c := range smallCases {
		if !b.wants(c.job, c.shape) {
			continue
		}
		input, err := b.smallInput(ctx, c.shape)
		if err != nil {
			return err
		}
		var flags []string
		if c.job == "lca" {
			flags = []string{"--queries", input.url} // Any pairs of the tree's vertices will do.
		}
		job := b.cgmjob(c.job, input, flags...)
		if err := b.inTurn(ctx, b.runs, job); err != nil {
			return err
		}
		seconds := job.seconds()
		times.add(c.job, input.String(), job.cell(), fmt.Sprint(job.rounds()), limit.String()+" s", limit.verdict(seconds))
		if seconds > slowest {
			slowest = seconds
			times.note = fmt.Sprintf("The slowest is %s on %s, at %s: %s.", c.job, input, secondsText(seconds), limit.verdict(seconds))
		}
	}
	return nil
}

func (b *bench) smallInput(ctx context.Context, shape string) (workload, error) {
	input := workload{shape: shape, edges: smallRows}
	if shape != "expression" {
		return b.generated(ctx, input)
	}
	input.url = filepath.Join(b.dir, "expression.csv")
	return input, os.WriteFile(input.url, expressionCSV(smallRows), 0o666)
}

// expressionCSV lays a binary tree out as a heap.
func expressionCSV(nodes int) []byte {
	operators := []string{"+", "min", "*", "max"}
	text := []byte("node,parent,op,value\n")
	for node := 1; node <= nodes; node++ {
		parent := max(node/2, 1) // The root is its own.
		if 2*node <= nodes {
			text = fmt.Appendf(text, "%d,%d,%s,\n", node, parent, operators[node%len(operators)])
		} else {
			text = fmt.Appendf(text, "%d,%d,,%d\n", node, parent, 1+node%3)
		}
	}
	return text
}
