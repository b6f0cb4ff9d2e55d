package heap

// A full collection of a large store would stop one call for long, and find little if the store
// only grows. So a survey counts the live cells first, a few after each call from Go. If most
// are live, it puts the full collection off.
//
// A survey marks as a collection does, but calls change the cells meanwhile, so its count may be
// off. That does no harm, since it frees nothing. Its cells stay where they are: they are old,
// no choice point is below them, and a full collection ends the survey.

const (
	// A step of a survey marks stepsPerCell terms for each cell allocated since the last, within these bounds.
	stepsPerCell                   = 8
	leastSurveyStep, maxSurveyStep = 1 << 8, 1 << 19
)

// Survey takes a step of a survey, if a large heap is halfway to its next full collection. The
// machine must be idle.
func (h *Heap) Survey() {
	s := &h.schedule
	if h.survey == nil {
		if h.Top < ampleCells || s.surveyed || h.Top < s.fullAt-s.wait/2 && s.allocated < s.mayAllocate/2 {
			return
		}
		h.beginSurvey()
	}
	c := h.survey
	c.cells = h.Cells
	c.trace(Nil, min(max(stepsPerCell*(h.Top-s.surveyTop), leastSurveyStep), maxSurveyStep))
	if c.cells, s.surveyTop = nil, h.Top; len(c.todo) > 0 {
		return
	}
	c.todoArea.Rest(c.todo, 0)
	h.survey = nil
	dead := c.size - c.count()
	if live := h.Top - dead; dead < live && h.room() > live/2 {
		h.planFull(live, live)
	}
}

func (h *Heap) beginSurvey() {
	s, c := &h.schedule, &collector{todoArea: scratch{limit: h.limit}}
	h.survey, s.surveyed, s.surveyTop = c, true, h.Top
	c.begin(h, 1)
	h.eachOwnRoot(func(words []Word, _ uint64) {
		if words[0].IsPointer() {
			c.todo = c.todoArea.push(c.todo, words[0])
		}
	})
	if h.Old > 0 {
		h.setOld(h.Top)
		h.Bar = h.Top
	}
}
