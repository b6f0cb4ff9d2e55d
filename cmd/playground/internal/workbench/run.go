package workbench

import "github.com/gochr/gochr/chr"

// Answer is a [chr.Answer] that is short enough for a page.
type Answer struct {
	Bindings    []Binding `json:"bindings"`
	Constraints []string  `json:"constraints"`
	Goals       []string  `json:"goals"`
	// Omitted counts the constraints and goals that are left out.
	Omitted int `json:"omitted"`
}

// Binding is a variable of the query and its value.
type Binding struct {
	Name  string `json:"name"`
	Value string `json:"value"`
}

const (
	// answerDepth abbreviates deeper terms and longer lists.
	answerDepth = 200
	// maxListed is the most constraints, and the most goals, of an answer.
	maxListed = 1000
)

func newAnswer(whole chr.Answer) *Answer {
	a := &Answer{Bindings: []Binding{}}
	for _, b := range whole.Bindings {
		a.Bindings = append(a.Bindings, Binding{b.Name, clip(b.Value, maxText)})
	}
	list := func(all []string) []string {
		listed := make([]string, min(len(all), maxListed))
		for i := range listed {
			listed[i] = clip(all[i], maxText)
		}
		a.Omitted += len(all) - len(listed)
		return listed
	}
	a.Constraints, a.Goals = list(whole.Constraints), list(whole.Goals)
	return a
}

func (j *job) run() error {
	if err := j.start(j.config()); err != nil {
		return err
	}
	if err := j.load(); err != nil {
		return err
	}
	return j.next()
}

// next puts the query's next answer in the result, or nil if there is none.
func (j *job) next() error {
	if j.result.Answer, j.result.More = nil, false; !j.solutions.Next() {
		return j.solutions.Err()
	}
	answer, err := j.solutions.Answer(answerDepth)
	if err == nil {
		j.result.Answer, j.result.More = newAnswer(answer), j.solutions.More()
	}
	return err
}
