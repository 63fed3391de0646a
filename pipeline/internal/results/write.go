package results

import (
	"crypto/rand"
	"encoding/binary"
	"fmt"
	"io"
	"iter"
	"slices"

	"github.com/zeebo/xxh3"

	"github.com/cgmjob/cgmjob/formats"
	"github.com/cgmjob/cgmjob/internal/crew"
	"github.com/cgmjob/cgmjob/internal/packed"
	"github.com/cgmjob/cgmjob/internal/store"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
	"github.com/cgmjob/cgmjob/pipeline/internal/ingest"
	"github.com/cgmjob/cgmjob/pipeline/internal/site"
)

const (
	// maxPartBytes keeps a part well under the 5 GB that S3 copies in one request.
	maxPartBytes = 512 << 20
	// maxGroupBytes lets a row group of a few columns reach its million rows.
	maxGroupBytes = 32 << 20
	// batchText bounds the text of the rows that are converted at once.
	batchText = 1 << 20
)

// Staged is a result's parts, written but not yet published.
type Staged struct{ Parts partition.Table[stagedPart] }

type stagedPart struct {
	Table       int64
	Rows, Bytes int64
	Checksum    uint64
	Attempt     uint64
}

// StagingFolder is where, under the output, a job's parts wait.
func StagingFolder(jobID string) string { return "_staging/" + jobID }

func (p stagedPart) name(jobID string) string {
	return fmt.Sprintf("%s/%d-%016x", StagingFolder(jobID), p.Table, p.Attempt)
}

// Output says whose tables are written, and how.
type Output struct {
	JobID, Format string
	Compression   string `json:",omitempty"`
}

type writeArgs struct {
	Output
	Tables     []Table
	BatchRows  int
	GroupBytes int
	// String ids come from one of these.
	Dictionary ingest.Dictionary `json:",omitzero"`
	Spellings  ingest.Spellings  `json:",omitzero"`
}

// Write stages the tables, in one round. If there are string ids and their dictionary does not
// fit one task, it first has them spelled.
func Write(m *partition.Machine, output Output, tables []Table, in ingest.Inputs) Staged {
	args := writeArgs{Output: output, Tables: tables, GroupBytes: int(min(m.Room()/8, maxGroupBytes))}
	var rows, cells, ids int64
	for _, table := range tables {
		rows, cells = rows+table.Rows.Rows(), cells+table.Rows.Rows()*int64(len(table.Columns))
		for i := range table.Columns {
			if c := &table.Columns[i]; c.Space > 0 {
				if c.Type = in.IDTypes[c.Space-1]; c.spelled() {
					ids += table.Rows.Rows()
				}
			}
		}
	}
	length, longest := int64(in.Dictionary.Length), packed.MaxGrowth*int64(in.Dictionary.Longest)
	args.BatchRows = int(max(1, min(batchText/(length+1), m.Room()/16/(longest+1), partition.BatchRows)))
	tasks := m.Tasks(rows, 1)
	if bySize, cores := (20*cells+length*ids)/maxPartBytes, int64(max(m.Config().Cores, 1)); bySize > cores {
		tasks = max(tasks, int(min((bySize+cores-1)/cores*cores, partition.MaxTasks))) // No core idles at the end.
	} else {
		tasks = max(tasks, int(bySize))
	}
	if ids > 0 && !in.Dictionary.Fits(m) {
		return args.writeSpelled(m, max(tasks, m.Tasks(ids, in.Dictionary.SpellingBytes())), in.Dictionary)
	} else if ids > 0 {
		args.Dictionary = in.Dictionary
	}
	return write.Run(m, tasks, args.divided(tasks))
}

// divided gives each task an even share of every stored table.
func (in writeArgs) divided(tasks int) writeArgs {
	in.Tables = slices.Clone(in.Tables)
	for i, table := range in.Tables {
		if table.Rows.Stored() {
			in.Tables[i].Rows = primitive.Evenly(table.Rows, int(min(int64(tasks), 1+table.Rows.Rows()/int64(in.BatchRows))))
		}
	}
	return in
}

// writeSpelled has each task ask for its strings, and then hold them all at once.
func (in writeArgs) writeSpelled(m *partition.Machine, tasks int, dictionary ingest.Dictionary) Staged {
	for i, table := range in.Tables {
		if table.Rows.Rows() > 0 && slices.ContainsFunc(table.Columns, func(c column) bool { return c.spelled() }) {
			in.Tables[i].Rows = primitive.Store(m, table.Rows) // A view's parts may be uneven.
		}
	}
	for {
		args := in.divided(tasks)
		args.Spellings = dictionary.Spell(m, ask.Run(m, tasks, askArgs{args, dictionary}))
		// The tasks were counted for ids of the mean length, but long ones may have come together.
		rooms := args.Spellings.Answers.Text.Largest()/m.Room() + 1
		if rooms == 1 || tasks == partition.MaxTasks {
			return write.Run(m, tasks, args)
		}
		m.Release(args.Spellings)
		tasks = min(2*tasks*int(rooms), partition.MaxTasks)
	}
}

// batches streams a task's rows of a table. Asking and writing must see the same batches.
func (in writeArgs) batches(t *partition.Task, table Table) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for rows := range table.Rows.Scan(t) {
			for batch := range slices.Chunk(rows, in.BatchRows*table.Rows.Width()) {
				if !yield(batch) {
					return
				}
			}
		}
	}
}

type askArgs struct {
	Write      writeArgs
	Dictionary ingest.Dictionary
}

var ask = partition.Define("ids.ask", func(t *partition.Task, in askArgs, out *ingest.Questions) {
	var expected int64
	for _, table := range in.Write.Tables {
		for _, c := range table.Columns {
			if c.spelled() {
				expected += table.Rows.Expected(t)
			}
		}
	}
	in.Dictionary.Ask(t, *out, expected, func(add func([]int64)) {
		for _, table := range in.Write.Tables {
			for rows := range in.Write.batches(t, table) {
				table.listRanks(rows, add)
			}
		}
	})
})

func (table Table) listRanks(rows []byte, add func([]int64)) {
	var vector formats.Vector
	for _, c := range table.Columns {
		if !c.spelled() {
			continue
		}
		c.fillNumbers(&vector, rows, table.Rows.Width())
		add(c.present(vector.Ints[:0], &vector))
	}
}

var write = partition.Define("output.write", func(t *partition.Task, in writeArgs, out *Staged) {
	ids := &speller{asked: in.Spellings.Places.Parts() > 0}
	if ids.asked {
		ids.strings, ids.places = in.Spellings.Load(t)
	} else {
		ids.strings = in.Dictionary.Load(t)
	}
	staged := out.Parts.Keep(t)
	for index := range in.Tables {
		if part, written := in.writePart(t, index, ids); written {
			staged.Add(part)
		}
	}
})

// writePart writes a task's rows of one table. Without any, only the first task writes a part,
// which is published if the table is empty.
func (in writeArgs) writePart(t *partition.Task, index int, ids *speller) (_ stagedPart, written bool) {
	table := in.Tables[index]
	var file *partFile
	defer func() {
		if file != nil {
			file.object.Abort()
		}
	}()
	batch := formats.Batch{Columns: make([]formats.Vector, len(table.Columns))}
	for rows := range in.batches(t, table) {
		if file == nil {
			file = in.create(t, index)
		}
		batch.Rows = len(rows) / table.Rows.Width()
		for c := range table.Columns {
			table.Columns[c].fill(&batch.Columns[c], rows, table.Rows.Width(), ids)
		}
		t.Check(file.encoder.Write(&batch))
		t.Check(t.Context().Err())
		file.part.Rows += int64(batch.Rows)
	}
	if file == nil && t.Index > 0 {
		return stagedPart{}, false
	} else if file == nil {
		file = in.create(t, index)
	}
	t.Check(file.encoder.Close())
	part, object := file.part, file.object
	part.Checksum = file.hash.Sum64()
	t.Check(crew.Leave(t.Context(), func() error {
		defer object.Abort()
		return object.Commit()
	}))
	file = nil
	t.CountRequests(0, 1)
	return part, true
}

type partFile struct {
	part    stagedPart
	object  store.Writer
	hash    *xxh3.Hasher
	encoder formats.Writer
}

func (f *partFile) Write(p []byte) (int, error) {
	f.part.Bytes += int64(len(p))
	return io.MultiWriter(f.hash, f.object).Write(p)
}

func (in writeArgs) create(t *partition.Task, index int) *partFile {
	file := &partFile{part: stagedPart{Table: int64(index)}, hash: xxh3.New()}
	t.Check(binary.Read(rand.Reader, binary.LittleEndian, &file.part.Attempt))
	var fields []formats.Field
	for _, c := range in.Tables[index].Columns {
		fields = append(fields, formats.Field{Name: c.Name, Type: c.Type, Nullable: c.Nullable})
	}
	var err error
	file.object, err = site.Of(t.Context()).Output.Create(t.Context(), file.part.name(in.JobID), store.Durable)
	t.Check(err)
	options := formats.WriterOptions{Compression: in.Compression, GroupBytes: in.GroupBytes}
	if file.encoder, err = options.NewWriter(file, in.Format, fields); err != nil {
		file.object.Abort()
		t.Fail(err)
	}
	return file
}
