# A pod with varwalk beside its program. This has not been run on a cluster.
#   kubectl port-forward pod/my-program 7357
# Then open http://127.0.0.1:7357/#token=… and attach to the program's process.
apiVersion: v1
kind: Pod
metadata:
  name: my-program
spec:
  # The sidecar sees the program's processes, and its files below /proc/PID/root.
  shareProcessNamespace: true
  enableServiceLinks: false
  containers:
    # Yours, built with -g.
    - name: program
      image: my-program
    - name: varwalk
      image: varwalk
      args: [serve]
      env:
        # `kubectl port-forward` reaches loopback, and the rest of the cluster does not.
        - name: VARWALK_HOST
          value: 127.0.0.1
        - name: VARWALK_TOKEN
          valueFrom: { secretKeyRef: { name: varwalk, key: token } }
      resources:
        requests: { cpu: 50m, memory: 256Mi }
        limits: { memory: 4Gi }
      securityContext:
        # Kubernetes gives added capabilities to root only.
        runAsUser: 0
        allowPrivilegeEscalation: false
        capabilities:
          drop: [ALL]
          # To trace another user's process, open its memory and files, and pause it.
          add: [SYS_PTRACE, DAC_OVERRIDE, KILL]
