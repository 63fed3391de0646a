package objects

import (
	"cmp"
	"context"
	"crypto/rand"
	"slices"
	"strings"

	"github.com/zeebo/xxh3"

	"github.com/cgmjob/cgmjob/internal/crew"
	"github.com/cgmjob/cgmjob/internal/store"
	"github.com/cgmjob/cgmjob/partition/internal/arrows"
	"github.com/cgmjob/cgmjob/partition/internal/layout"
)

// SmallTable is the size up to which a kept table is packed and shares an object. A larger one has
// its own, so that it does not keep dead messages from being deleted.
const SmallTable = 256 << 10

// Writer writes one attempt's objects, under names that no other attempt has.
type Writer struct {
	uploads       uploader
	limits        Limits
	round, number int
	task          Task
	shapes        []Shape
	paddings      [MaxTables][]byte // whose leftover bits would defeat packing
	sections      []Section
	waiting       arena
	hold          int    // the most that may be waiting
	written       uint64 // a bit for each table that has sections
}

// NewWriter starts an attempt at one of a round's tasks. End it with Wait or Abort.
func NewWriter(ctx context.Context, folder store.Folder, c *crew.Crew, limits Limits, round, task int) *Writer {
	w := &Writer{limits: limits, round: round, number: task}
	w.task = Task{Attempt: strings.ToLower(rand.Text()[:12]), Objects: make([]uint64, 1)}
	w.uploads.folder, w.uploads.pool = folder, c.Uploads
	w.uploads.ctx, w.uploads.stop = context.WithCancelCause(ctx)
	return w
}

// Open declares a table.
func (w *Writer) Open(slot int, shape Shape) {
	w.shapes = append(w.shapes, make([]Shape, max(slot+1-len(w.shapes), 0))...)
	w.shapes[slot], w.paddings[slot] = shape, shape.Layout.Padding(shape.Width)
	w.hold = max(w.hold, w.limits.holdBytes(shape.cells()))
}

// Pack adds a block of rows to a part. Sender is the task's index in its step.
func (w *Writer) Pack(slot, sender, part int, rows []byte) error {
	return w.add(slot, packBlock(w.waiting.room(blockRoom(rows)), rows, w.paddings[slot], w.shapes[slot].Width, sender, part))
}

func (w *Writer) add(slot int, b block) error {
	if w.waiting.add(b, slot, w.shapes[slot]); w.waiting.bytes < w.hold {
		return nil
	}
	defer w.waiting.empty()
	return w.writeBlocks(w.waiting.sorted())
}

// writeBlocks writes as many objects as the blocks need.
func (w *Writer) writeBlocks(places []place) error {
	for most := w.limits.objectBytes(); len(places) > 0; {
		count, size := 1, len(w.waiting.block(places[0]))
		for ; count < len(places) && size+len(w.waiting.block(places[count])) <= most; count++ {
			size += len(w.waiting.block(places[count]))
		}
		object := len(w.task.Objects)
		w.task.Objects = append(w.task.Objects, 0)
		err := w.uploads.send(blocksName(w.round, w.number, w.task.Attempt, object), size, func(buffer []byte) ([]byte, error) {
			return w.appendSections(buffer, places[:count], Blocks, object), nil
		})
		if err != nil {
			return err
		}
		places = places[count:]
	}
	return nil
}

// appendSections appends blocks to an object, or to a receipt, and lists them.
func (w *Writer) appendSections(content []byte, places []place, kind Kind, object int) []byte {
	for most := w.limits.SectionBytes(); len(places) > 0; {
		first, slot, start, rows := places[0], places[0].slot(), len(content), 0
		cell := w.shapes[slot].cellOf(w.waiting.block(first).part())
		for len(places) > 0 && places[0].sameCell(first) && len(content)-start < most && rows < maxSectionRows {
			b := w.waiting.block(places[0])
			content, rows, places = append(content, b...), rows+b.rowBytes(), places[1:]
		}
		w.list(Section{Offset: uint32(start), Bytes: uint32(rows), Cell: uint32(cell), Object: uint32(object), Slot: uint8(slot), Kind: kind}, content[start:])
		if kind == Blocks {
			w.task.Objects[object] |= 1 << slot
		}
	}
	return content
}

func (w *Writer) list(s Section, content []byte) {
	s.Sum, s.Length, s.Writer = xxh3.Hash(content), uint32(len(content)), uint16(w.number)
	w.sections, w.written = append(w.sections, s), w.written|1<<s.Slot
}

// WriteArrow adds rows to a kept table's part, as an object of their own.
func (w *Writer) WriteArrow(slot, part int, kind Kind, rows []byte) error {
	batch, err := arrows.Plan(w.shapes[slot].Layout, w.shapes[slot].Width, rows)
	if err != nil {
		return err
	}
	w.task.Arrows = append(w.task.Arrows, make([]int, max(slot+1-len(w.task.Arrows), 0))...)
	object := w.task.Arrows[slot]
	w.task.Arrows[slot]++
	return w.uploads.send(arrowName(w.round, w.number, w.task.Attempt, slot, object), batch.Room(), func(buffer []byte) ([]byte, error) {
		content, err := batch.Append(buffer, rows)
		w.list(Section{Bytes: uint32(len(rows)), Cell: uint32(part), Object: uint32(object), Slot: uint8(slot), Kind: kind}, content)
		return content, err
	})
}

// joinable chooses the tables that ride in the receipt: the smallest, and none that is partly written.
func (w *Writer) joinable() (tables uint64) {
	sizes, slots := make([]int, len(w.shapes)), make([]int, len(w.shapes))
	for _, at := range w.waiting.places {
		sizes[at.slot()] += len(w.waiting.block(at))
	}
	for slot := range slots {
		slots[slot] = slot
	}
	slices.SortStableFunc(slots, func(a, b int) int { return cmp.Compare(sizes[a], sizes[b]) })
	left := w.limits.joinBytes()
	for _, slot := range slots {
		if w.written&(1<<slot) == 0 && sizes[slot] <= left {
			tables, left = tables|1<<slot, left-sizes[slot]
		}
	}
	return tables
}

// Finish starts on the last objects. The receipt holds once Wait has returned.
func (w *Writer) Finish(counters []int64, usage Usage) (receipt Receipt, err error) {
	defer w.waiting.empty()
	var joined, last []place
	var sent int // how many of last are not kept
	joinable := w.joinable()
	for _, at := range w.waiting.sorted() {
		if joinable&(1<<at.slot()) != 0 {
			joined = append(joined, at)
		} else if last = append(last, at); at&keptPlace == 0 {
			sent++
		}
	}
	if size := w.waiting.size(last[:sent]); size > w.limits.objectBytes() || size > SmallTable && sent < len(last) {
		if err := w.writeBlocks(last[:sent]); err != nil {
			return receipt, err
		}
		last = last[sent:]
	}
	size := w.waiting.size(last) + w.waiting.size(joined) + (len(w.sections)+len(last)+len(joined))*sectionBytes + 4<<10
	err = w.uploads.send(blocksName(w.round, w.number, w.task.Attempt, 0), size, func(buffer []byte) ([]byte, error) {
		content := w.appendSections(buffer, last, Blocks, 0)
		riding := w.appendSections(nil, joined, Joined, 0)
		usage.Add(Usage{Puts: int64(len(w.uploads.names)) + 1, BytesStored: w.uploads.bytes + int64(len(content)+len(riding))})
		list, err := appendReceipt(riding, w.sections, summary{Task: w.task, ByteOrder: layout.ByteOrder, Tables: w.shapes, Counters: counters, Usage: usage})
		receipt = Receipt{Attempt: w.task.Attempt, Range: Range{int64(len(content)), int64(len(list)), xxh3.Hash(list)}}
		if int64(cap(list))*int64(w.limits.Tasks) <= min(w.limits.Memory/8, 32<<20)+8<<20 {
			receipt.held = &list
		}
		return append(content, list...), err
	})
	return receipt, err
}

// Wait returns once every object is stored.
func (w *Writer) Wait() error {
	err := w.uploads.wait()
	if w.uploads.stop(nil); err != nil {
		w.Abort()
	}
	return err
}

// Abort gives the attempt up.
func (w *Writer) Abort() { w.uploads.abort() }
