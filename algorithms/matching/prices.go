package matching

import (
	"github.com/cgmjob/cgmjob/algorithms/internal/kernel/adjacency"
	"github.com/cgmjob/cgmjob/algorithms/internal/kernel/blossom"
	"github.com/cgmjob/cgmjob/internal/int128"
	"github.com/cgmjob/cgmjob/internal/prices"
	"github.com/cgmjob/cgmjob/internal/raw"
)

func init() {
	prices.FindBytes = mostWeight.bytes
	prices.Find = func(n int, edges [][2]int32, worth []int128.Int) prices.List {
		return blossom.Prove(n, raw.Cast[adjacency.Edge](edges), worth)
	}
}
