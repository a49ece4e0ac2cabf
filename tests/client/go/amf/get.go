package amf

import (
	"context"
	"sync"

	"enlist.example/enlist/enlistv1"
)

// A Getter remembers the last answer to each question.
type Getter struct {
	Service enlistv1.EmergencyListServiceClient
	last    sync.Map
}

// Get returns the last answer along with an error, or nil if there never was one. Log the error,
// and send the IEs that there are.
func (g *Getter) Get(ctx context.Context,
	request *enlistv1.GetEmergencyListsRequest) (*enlistv1.GetEmergencyListsResponse, error) {
	n := request.Network
	question := [...]any{n.GetMcc(), n.GetMnc(), n.GetNid(), request.Access, request.UeMcc}
	answer, err := g.Service.GetEmergencyLists(ctx, request)
	if err == nil {
		g.last.Store(question, answer)
	} else if last, ok := g.last.Load(question); ok {
		answer = last.(*enlistv1.GetEmergencyListsResponse)
	}
	return answer, err
}
