// Package objects is the stored form of rounds.
//
// A task packs its rows into blocks, and writes them ordered by receiver. A section is a
// checksummed run of blocks for one part of a table. The task's last object ends with a receipt
// that lists its sections. Sealing a round turns the receipts into an index ordered by receiver,
// and a manifest that commits the round.
//
//	ROUND/manifest.json
//	ROUND/index-SEAL                       the index, then the tables that the seal joined
//	ROUND/TASK-ATTEMPT-N                   blocks; object 0 ends with the receipt
//	ROUND/TASK-ATTEMPT-tableS-N.arrows     a stretch of a large table that the task kept
package objects

import (
	"errors"
	"fmt"
	"io"
	"io/fs"

	"github.com/cgmjob/cgmjob/internal/fault"
)

// FormatVersion stamps manifests. Rounds with another stamp are recomputed.
const FormatVersion = 2

// MaxTables is how many tables one round may write: an object's tables are a 64-bit mask.
const MaxTables = 64

// Section locates a run of rows of one table. It is stored as it lies in memory.
type Section struct {
	Sum    uint64
	Offset uint32
	Length uint32
	Bytes  uint32 // of the rows, unpacked
	Cell   uint32 // the part, or the band of parts
	Object uint32 // which of the writer's objects
	Writer uint16 // a task of the round
	Slot   uint8  // which of the round's tables
	Kind   Kind
}

const sectionBytes = 32

// maxSectionRows bounds Section.Bytes, which packing can make any multiple of its Length.
const maxSectionRows = 1 << 30

// Kind is the form and the place of a section.
type Kind uint8

const (
	// Blocks lie in one of a task's objects.
	Blocks Kind = iota
	// Joined blocks lie in a task's receipt, and after the seal behind the index.
	Joined
	// Arrow is a whole object.
	Arrow
	// ArrowRecords is Arrow whose rows must reach their reader in one batch.
	ArrowRecords
)

// Range is a checksummed stretch of an object.
type Range struct {
	Offset int64  `json:"o"`
	Length int64  `json:"l"`
	Sum    uint64 `json:"s"`
}

// Piece is a range of a named object, which a round wrote.
type Piece struct {
	Round int
	Name  string
	Range
	held   []byte // the range, if it needs no reading
	commit string // of the round, once it has one
}

// Folder is the name of a round's folder.
func Folder(round int) string { return fmt.Sprintf("round-%05d", round) }

func blocksName(round, task int, attempt string, object int) string {
	return fmt.Sprintf("%s/%05d-%s-%d", Folder(round), task, attempt, object)
}

func arrowName(round, task int, attempt string, slot, object int) string {
	return fmt.Sprintf("%s/%05d-%s-table%d-%05d.arrows", Folder(round), task, attempt, slot, object)
}

// Lost says that something a round stored is missing or damaged.
type Lost = fault.Lost

// Losef returns a *Lost error. Retrying the task cannot mend it; recomputing the round can.
func Losef(round int, format string, args ...any) error {
	return fault.Mark(fault.Permanent, &Lost{Round: round, Cause: fmt.Sprintf(format, args...)})
}

// asLost tells a missing or short object from a store that merely failed.
func asLost(round int, name string, err error) error {
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, io.ErrUnexpectedEOF) {
		return Losef(round, "%s: %v", name, err)
	}
	return err
}
