// Package amf shows how free5GC's BuildRegistrationAccept takes its emergency numbers from Enlist.
package amf

import (
	"context"
	"time"

	"enlist.example/enlist/enlistv1"
	"github.com/free5gc/nas/nasMessage"
	"github.com/free5gc/nas/nasType"
)

// AddEmergencyLists leaves the message as it was if it fails. Log the error and send the message.
func AddEmergencyLists(ctx context.Context, enlist enlistv1.EmergencyListServiceClient,
	request *enlistv1.GetEmergencyListsRequest, accept *nasMessage.RegistrationAccept) error {
	ctx, cancel := context.WithTimeout(ctx, 200*time.Millisecond)
	defer cancel()
	reply, err := enlist.GetEmergencyLists(ctx, request)
	if err != nil {
		return err
	}
	if value := reply.GetEmergencyNumberList().GetValue(); len(value) > 0 {
		ie := nasType.NewEmergencyNumberList(nasMessage.RegistrationAcceptEmergencyNumberListType)
		ie.SetLen(uint8(len(value))) // First, because it clears the buffer.
		ie.SetEmergencyInformation(value)
		accept.EmergencyNumberList = ie
	}
	if value := reply.GetExtendedEmergencyNumberList().GetValue(); len(value) > 0 {
		ie := nasType.NewExtendedEmergencyNumberList(
			nasMessage.RegistrationAcceptExtendedEmergencyNumberListType)
		ie.SetLen(uint16(len(value)))
		ie.SetEmergencyInformation(value)
		accept.ExtendedEmergencyNumberList = ie
	}
	if whole := reply.GetNon_3GppPolicies().GetEncoded(); len(whole) == 1 {
		accept.Non3GppNwPolicies = &nasType.Non3GppNwPolicies{Octet: whole[0]}
	}
	return nil
}
