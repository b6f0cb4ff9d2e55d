package core

import (
	"slices"

	"github.com/gochr/gochr/chr/internal/compile/bytecode"
	"github.com/gochr/gochr/internal/term"
)

// siteTable numbers the instructions that frames and choice points go on at, so
// that those hold no Go pointers. It keeps all compiled code alive until freeSites.
type siteTable struct {
	sites []*bytecode.Instr
	// vacant lists the free places in sites.
	vacant []int32
	// shared is set if a clone has the same array.
	shared bool
	// kept is how many sites the last sweep left, and added how many came since.
	kept, added int
}

// share returns the table for a clone.
func (t *siteTable) share() siteTable {
	t.shared = true
	return siteTable{sites: slices.Clip(t.sites), vacant: slices.Clip(t.vacant), shared: true, kept: t.kept, added: t.added}
}

func (t *siteTable) ownSites() {
	if t.shared {
		t.sites, t.vacant, t.shared = slices.Clone(t.sites), slices.Clone(t.vacant), false
	}
}

func (t *siteTable) addSites(u *bytecode.Unit) {
	for i := range u.Resumed {
		if i.Site != bytecode.StopSite {
			continue
		}
		t.added++
		if last := len(t.vacant) - 1; last >= 0 {
			t.ownSites()
			i.Site, t.vacant = t.vacant[last], t.vacant[:last]
			t.sites[i.Site] = i
		} else if len(t.sites) < 1<<siteBits {
			i.Site, t.sites = int32(len(t.sites)), append(t.sites, i)
		} else {
			panic(term.ResourceError("program_size"))
		}
	}
}

// minSweep is the fewest new sites that are worth a sweep.
const minSweep = 512

// freeSites lets go of the code that has been replaced or retracted, if enough has
// been compiled since the last time. Nothing may be running.
func (p *program) freeSites() {
	if p.added < minSweep+p.kept/2 {
		return
	}
	live := map[*bytecode.Unit]bool{p.boot.enter.Unit: true, p.boot.recover.Unit: true}
	p.dynamicCompiled = 0
	for _, proc := range p.procs {
		if proc.qualifier = nil; proc.code != nil {
			if live[proc.code.Unit] = true; proc.setbacks > 0 && proc.code.Unit != nil {
				p.dynamicCompiled += proc.NumClauses()
			}
		}
		if proc.clauses == nil || !proc.clauses.HasCode() {
			continue
		}
		for c := range proc.liveClauses() {
			if c.IsRule() && c.Code().Entry != nil {
				if live[c.Code().Entry.Unit] = true; proc.Dynamic {
					p.dynamicCompiled++
				}
			}
		}
	}
	p.kept, p.added = 0, 0
	vacant := len(p.vacant)
	for site, i := range p.sites {
		switch {
		case i == nil || i.Unit == nil:
		case live[i.Unit]:
			p.kept++
		default:
			p.ownSites()
			p.sites[site], p.vacant, p.linked = nil, append(p.vacant, int32(site)), true
		}
	}
	if len(p.vacant) > vacant {
		p.relink()
	}
}
