// Package alone decides when one task should finish a problem while the others wait.
package alone

import "github.com/cgmjob/cgmjob/partition"

const (
	// briefRows pass through one task in about the time of the rounds that it saves, on any fleet.
	briefRows = 1 << 24
	// idleRows bounds the rows of a lone task times the cores that wait for it.
	idleRows = 1 << 31
	// streamedShares keeps what one task streams to O(N/p) rows.
	streamedShares = 4
)

// Brief reports whether one task would be done with so many rows before the rest of a fleet is missed.
func Brief(m *partition.Machine, rows int64) bool {
	return rows <= max(briefRows, idleRows/int64(max(m.Config().Cores, 2)))
}

// Fits reports whether one task should hold all the rows.
func Fits(m *partition.Machine, rows int64, bytesPerRow int) bool {
	return m.Fits(rows, bytesPerRow) && Brief(m, rows)
}

// Streams reports whether one task should hold the vertices, and pass over the edges. An edge
// that it reads twice counts twice.
func Streams(m *partition.Machine, vertices int64, bytesPerVertex int, edges int64) bool {
	return m.Fits(vertices, bytesPerVertex) && m.Fits(edges/streamedShares, 1) && Brief(m, edges)
}
