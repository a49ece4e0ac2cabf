# Every option of the chart, with text that YAML would misread if a template left it unquoted.
database:
  secretName: "007"
  secretKey: "true"
  migrationSecretName: owner
  id: 6f1e0c52-3c1a-4b8e-9d57-0a4f2b7c9e11
tls:
  secretName: "1e3"
  serverName: "10.1"
  requireAmfCert: true
  certManager:
    issuerName: "no"
    issuerKind: ClusterIssuer
    extraDnsNames: ["*.enlist.example"]
admin:
  writers: ["spiffe://core.example/ops#1", enlist-admin]
  readers: ["viewer:"]
initialPolicies: |
  {"policies": [{"network": {"mcc": "262"}, "numbers": [{"digits": "110"}]}]}
initialAccept: |
  MISSING_SERVICE/262/110/sos  # "{{ a }}": b
image:
  repository: registry.example:5000/enlist
  tag: "1.10"
  pullPolicy: Always
  pullSecrets: ["0123"]
replicas: 3
threads: 2
shutdownDelaySeconds: 2
logFormat: text
resources:
  requests: {cpu: 1, memory: 256Mi}
  limits: {memory: 1Gi}
service:
  type: LoadBalancer
  annotations: {internal: "true"}
networkPolicy:
  adminFrom: [{podSelector: {matchLabels: {app: ops}}}]
  amfFrom: [{ipBlock: {cidr: 192.0.2.0/24}}]
  metricsFrom: [{namespaceSelector: {matchLabels: {kubernetes.io/metadata.name: monitoring}}}]
serviceMonitor: {enabled: true, labels: {release: "on"}}
alerts: {enabled: true, labels: {release: "on"}}
podAnnotations: {note: "a: b # {{ c }}"}
jobAnnotations: {sidecar.istio.io/inject: "false"}
podLabels: {mesh: "on"}
podSecurityContext: {runAsUser: 1000680000, runAsGroup: 0, fsGroup: 1000680000}
nodeSelector: {core: "true"}
tolerations: [{key: core, operator: Exists}]
priorityClassName: "1"
