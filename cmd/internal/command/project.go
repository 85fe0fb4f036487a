package command

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"mpidl/cmd/internal/console"
	"mpidl/cmd/internal/paths"
	"mpidl/cmd/internal/pipeline"
	"mpidl/cmd/internal/project"
	"mpidl/cmd/internal/report"
	"mpidl/frontend"
)

// analyseProject analyses each program of a compilation database. Of several, it
// prints each one's result as it comes. Neither one's failure stops the rest, nor a file
// that cannot be parsed.
func (j *job) analyseProject(con *console.Console, progress *console.Progress) (*outcome, error) {
	db, err := project.Load(j.database)
	if err != nil {
		return nil, err
	}
	o := &outcome{otherInput: db.Path}
	objects, unparsed := j.parseProject(db, o)
	if unparsed != nil && (len(objects) == 0 || !j.Check || j.diff) {
		return nil, unparsed
	}
	programs, err := j.findPrograms(db, objects)
	if unparsed != nil && (err != nil || !programs[0].HasMain()) {
		return nil, unparsed
	} else if err != nil {
		return nil, err
	}
	if db.NotC > 0 {
		o.notes = append(o.notes, fmt.Sprintf("%s: entries left out for not being C: %d", db.Path, db.NotC))
	}
	var results []*pipeline.Result
	errs := []error{unparsed}
	for i, program := range programs {
		var units []*frontend.Unit
		for _, object := range program.Objects {
			units = append(units, object.Unit)
		}
		result, err := j.analyseProgram(units, i == len(programs)-1, fmt.Sprintf("program %d of %d", i+1, len(programs)), progress)
		if len(program.Ambiguous) > 0 {
			o.notes = append(o.notes, fmt.Sprintf("the program of %s needs %s, which several files define; name it and the right file after -p",
				units[0].Path, strings.Join(program.Ambiguous, ", ")))
		}
		results, errs = append(results, result), append(errs, err)
		if len(programs) > 1 || unparsed != nil {
			progress.Aside(func() { j.printPart(con, o, units[0].Path, result) })
		}
	}
	if err := errors.Join(errs...); err != nil {
		return nil, err
	}
	o.Result = project.Merge(results)
	if !j.Check {
		o.notes = append(o.notes, unneeded(db, o.Units)...)
	}
	return o, nil
}

// printPart prints the findings and the verdict of one program among several. A
// program whose analysis failed has no result.
func (j *job) printPart(con *console.Console, o *outcome, main string, result *pipeline.Result) {
	verdict := "not analysed, for an error that is given at the end"
	if result != nil {
		doc := result.Document()
		doc.Review(j.Policy)
		_, _ = con.Write(o.text.Part(doc, j.Style(con.Writer))) // as in run
		verdict = report.Label(result.Report)
	}
	j.note(con, append(o.notes, fmt.Sprintf("the program of %s: %s", main, verdict))...)
	o.notes = nil
}

// unneeded names the files of which no output is written.
func unneeded(db *project.Database, units []*frontend.Unit) []string {
	var notes []string
	for _, entry := range db.Entries {
		if !slices.ContainsFunc(units, func(u *frontend.Unit) bool { return paths.Same(u.Path, entry.Path) }) {
			notes = append(notes, fmt.Sprintf("the program does not need %s, so it gets no output", entry.Path))
		}
	}
	return notes
}

func (j *job) findPrograms(db *project.Database, objects []*project.Object) ([]project.Program, error) {
	programs := project.Programs(objects)
	if len(j.files) > 0 {
		programs = holdingNamed(programs, objects)
	}
	if len(programs) > 1 && (!j.Check || j.diff || j.Format == report.M0 || j.Format == report.DOT) {
		var mains []string
		for _, p := range programs {
			mains = append(mains, p.Objects[0].Unit.Path)
		}
		return nil, fmt.Errorf("%s holds %d programs, and this output is of one; add one of these files to the command: %s",
			db.Path, len(programs), strings.Join(mains, ", "))
	}
	return programs, nil
}

// holdingNamed returns the programs whose main the user named; failing that,
// those that need a named file; or else the named files alone.
func holdingNamed(programs []project.Program, objects []*project.Object) []project.Program {
	named := func(objects []*project.Object) []*project.Object {
		return slices.DeleteFunc(slices.Clone(objects), func(o *project.Object) bool { return !o.Preferred })
	}
	for _, reject := range []func(project.Program) bool{
		func(p project.Program) bool { return !p.Objects[0].Preferred },
		func(p project.Program) bool { return len(named(p.Objects)) == 0 },
	} {
		if kept := slices.DeleteFunc(slices.Clone(programs), reject); len(kept) > 0 {
			return kept
		}
	}
	return []project.Program{{Objects: named(objects)}}
}

// parseProject returns the objects of the files that can be parsed, beside the errors
// of the rest. It returns none if one of the rest is named.
func (j *job) parseProject(db *project.Database, o *outcome) ([]*project.Object, error) {
	for _, file := range j.files {
		if !slices.ContainsFunc(db.Entries, func(e project.Entry) bool { return paths.Same(file, e.Path) }) {
			return nil, fmt.Errorf("%s is not among the C files of %s", file, db.Path)
		}
	}
	var inputs []pipeline.Input
	for _, entry := range db.Entries {
		input := entry.Input
		input.Flags = slices.Concat(input.Flags, j.args.ForParsing())
		inputs = append(inputs, input)
	}
	units, err := pipeline.Parse(inputs)
	var objects []*project.Object
	for i, entry := range db.Entries {
		named := slices.ContainsFunc(j.files, func(file string) bool { return paths.Same(file, entry.Path) })
		switch {
		case units[i] != nil:
			object := project.NewObject(entry, units[i])
			object.Preferred, objects = named, append(objects, object)
		case named:
			return nil, err
		default:
			o.notes = append(o.notes, fmt.Sprintf("%s is left out of every program, for an error that is given at the end", entry.Path))
		}
	}
	return objects, err
}

// belowCommonFolder returns the units' paths from the deepest folder that
// holds them all.
func belowCommonFolder(units []*frontend.Unit) []string {
	common, _ := filepath.Split(units[0].Path)
	for _, unit := range units {
		for !strings.HasPrefix(unit.Path, common) {
			common, _ = filepath.Split(strings.TrimSuffix(common, "/"))
		}
	}
	var names []string
	for _, unit := range units {
		names = append(names, strings.TrimPrefix(unit.Path, common))
	}
	return names
}
