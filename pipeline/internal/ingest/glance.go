package ingest

import (
	"slices"

	"github.com/cgmjob/cgmjob/formats"
	"github.com/cgmjob/cgmjob/partition"
)

const (
	// A glance reads so many windows of so many rows, if its task has at least leastGlanced.
	glanceWindows = 3
	windowRows    = 4096
	leastGlanced  = 8 * glanceWindows * windowRows
	// comparedEvery thins a window's ids for comparing it with another.
	comparedEvery = 8
)

// glance stands in for a pass over pieces that know their rows, when that pass would only sample
// string ids. It reports false, having written nothing, if its windows differ, as those of a sorted
// file do. It can still be fooled, so the ids' owners check what they get.
func (out *parsed) glance(t *partition.Task, pieces []piece, query formats.Query) bool {
	var rows, size int64
	for _, p := range pieces {
		rows += p.split.To - p.split.From
	}
	if rows < leastGlanced {
		return false
	}
	columns, samples := stringIDs(query), newSampler(t)
	var first []impression
	for window := range int64(glanceWindows) {
		seen, from := make([]impression, len(columns)), (2*window+1)*rows/(2*glanceWindows)
		for _, p := range within(pieces, from, from+windowRows) {
			err := p.read(t, p.split, query, func(batch *formats.Batch) {
				for k, c := range columns {
					size += seen[k].add(&batch.Columns[c], batch.Rows)
					samples.offer(&batch.Columns[c], batch.Rows)
				}
			})
			if err != nil {
				return false // The whole pass names the first fault.
			}
		}
		if first == nil {
			first = seen
		}
		if !slices.EqualFunc(first, seen, impression.resembles) {
			return false
		}
	}
	const glanced = glanceWindows * windowRows
	out.Glances++
	out.Rows, out.Strings = partition.Sum(rows), partition.Sum(rows*int64(len(columns)))
	out.TextSize = partition.Sum(rows * size / glanced)
	out.Tallies.Put(t, []tally{{Rows: rows}})
	samples.put(out.Samples.Keep(t), rows/glanced)
	return true
}

// within cuts pieces down to the rows [from, to) of them all.
func within(pieces []piece, from, to int64) (window []piece) {
	for _, p := range pieces {
		rows := p.split.To - p.split.From
		if from < rows && to > 0 {
			p.split = formats.Split{From: p.split.From + max(from, 0), To: p.split.From + min(to, rows)}
			window = append(window, p)
		}
		from, to = from-rows, to-rows
	}
	return window
}

// impression is some of a window's ids in one column, and the size of them all.
type impression struct {
	heads      []string
	rows, size int64
}

// add returns the size of the ids.
func (im *impression) add(ids *formats.Vector, rows int) int64 {
	const longestHead = 256
	for i := range rows {
		if im.rows++; im.rows%comparedEvery == 0 {
			im.heads = append(im.heads, string(ids.At(i)[:min(len(ids.At(i)), longestHead)]))
		}
	}
	size := int64(ids.Starts[rows] - ids.Starts[0])
	im.size += size
	return size
}

// resembles reports whether other has about the same size, and its median lies in the middle third.
// Two random windows fail this less than once in a million.
func (im impression) resembles(other impression) bool {
	slices.Sort(im.heads)
	slices.Sort(other.heads)
	median, third := other.heads[len(other.heads)/2], len(im.heads)/3
	return im.heads[third] <= median && median <= im.heads[2*third] && 4*max(im.size, other.size) <= 5*min(im.size, other.size)
}
