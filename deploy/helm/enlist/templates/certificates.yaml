{{- $manager := .Values.tls.certManager -}}
{{- $issuer := dict "name" $manager.issuerName "kind" $manager.issuerKind "group" $manager.issuerGroup -}}
{{- if $manager.issuerName -}}
apiVersion: cert-manager.io/v1
kind: Certificate
metadata:
  name: {{ include "enlist.name" . }}
  labels: {{- include "enlist.labels" . | nindent 4 }}
spec:
  secretName: {{ quote .Values.tls.secretName }}
  issuerRef: {{ toJson $issuer }}
  commonName: Enlist server
  dnsNames: {{ concat (include "enlist.dnsNames" . | splitList " ") $manager.extraDnsNames | toJson }}
  # A replica shows it to its peers too, if they ask for one.
  usages: [digital signature, key encipherment, server auth{{ if include "enlist.requireAmfCert" . | eq "true" }}, client auth{{ end }}]
---
# Also while none is required, so that AMFs can get theirs first.
apiVersion: cert-manager.io/v1
kind: Certificate
metadata:
  name: {{ include "enlist.name" . }}-amf
  labels: {{- include "enlist.labels" . | nindent 4 }}
spec:
  secretName: {{ include "enlist.name" . }}-amf
  issuerRef: {{ toJson $issuer }}
  commonName: Enlist AMF
  dnsNames: [enlist-amf]
  usages: [digital signature, key encipherment, client auth]
{{- with first .Values.admin.writers }}
---
apiVersion: cert-manager.io/v1
kind: Certificate
metadata:
  name: {{ include "enlist.name" $ }}-writer
  labels: {{- include "enlist.labels" $ | nindent 4 }}
spec:
  secretName: {{ include "enlist.name" $ }}-writer
  issuerRef: {{ toJson $issuer }}
  commonName: Enlist writer
  {{ ternary "uris" "dnsNames" (contains ":" .) }}: [{{ quote . }}]
  usages: [digital signature, key encipherment, client auth]
{{- end }}
{{- end }}
