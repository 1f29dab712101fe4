# To add a node: raise `replicas`, and add it to VARWALK_PEERS, to the Services below and to nodes.conf.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: varwalk
spec:
  serviceName: varwalk-nodes
  replicas: 2
  # A full node is not ready, which must not keep the next from starting.
  podManagementPolicy: Parallel
  selector:
    matchLabels: { app.kubernetes.io/name: varwalk, app.kubernetes.io/component: node }
  template:
    metadata:
      labels: { app.kubernetes.io/name: varwalk, app.kubernetes.io/component: node }
    spec:
      # Otherwise the Service named varwalk sets VARWALK_PORT and its kin in every pod.
      enableServiceLinks: false
      # Debugged programs could read it.
      automountServiceAccountToken: false
      # Longer than VARWALK_DRAIN_SECONDS.
      terminationGracePeriodSeconds: 330
      securityContext:
        runAsNonRoot: true
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: varwalk
          image: varwalk
          args: [serve]
          env:
            - name: VARWALK_NODE_NAME
              valueFrom: { fieldRef: { fieldPath: metadata.name } }
            - name: VARWALK_TOKEN
              valueFrom: { secretKeyRef: { name: varwalk, key: token } }
            - name: VARWALK_PEERS
              value: http://varwalk-0:7357,http://varwalk-1:7357
            # Add the name by which users reach the proxy. The other nodes use the pod's own name.
            - name: VARWALK_ALLOWED_HOSTS
              value: varwalk,$(VARWALK_NODE_NAME)
            - name: VARWALK_DRAIN_SECONDS
              value: "300"
            - name: VARWALK_MAX_SESSIONS
              value: "20"
          ports:
            - { name: http, containerPort: 7357 }
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: { path: /readyz, port: http }
            timeoutSeconds: 5
          resources:
            requests: { cpu: 500m, memory: 2Gi }
            limits: { memory: 8Gi }
          securityContext:
            allowPrivilegeEscalation: false
            capabilities: { drop: [ALL] }
---
# A StatefulSet needs one, and Prometheus finds the nodes through it.
apiVersion: v1
kind: Service
metadata:
  name: varwalk-nodes
spec:
  clusterIP: None
  selector: { app.kubernetes.io/name: varwalk, app.kubernetes.io/component: node }
  publishNotReadyAddresses: true
  ports:
    - { name: http, port: 7357, targetPort: http }
---
# A Service for each node, which reaches it even while it is full or draining: its sessions go on.
apiVersion: v1
kind: Service
metadata:
  name: varwalk-0
spec:
  selector:
    statefulset.kubernetes.io/pod-name: varwalk-0
  publishNotReadyAddresses: true
  ports:
    - { name: http, port: 7357, targetPort: http }
---
apiVersion: v1
kind: Service
metadata:
  name: varwalk-1
spec:
  selector:
    statefulset.kubernetes.io/pod-name: varwalk-1
  publishNotReadyAddresses: true
  ports:
    - { name: http, port: 7357, targetPort: http }
