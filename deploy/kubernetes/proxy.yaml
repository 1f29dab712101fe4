apiVersion: apps/v1
kind: Deployment
metadata:
  name: varwalk-proxy
spec:
  replicas: 2
  selector:
    matchLabels: { app.kubernetes.io/name: varwalk, app.kubernetes.io/component: proxy }
  template:
    metadata:
      labels: { app.kubernetes.io/name: varwalk, app.kubernetes.io/component: proxy }
    spec:
      enableServiceLinks: false
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 101
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: nginx
          image: nginx:stable
          command: [nginx, -p, /tmp, -e, stderr, -c, /etc/varwalk/nginx.conf]
          ports:
            - { name: http, containerPort: 8080 }
          readinessProbe:
            tcpSocket: { port: http }
          resources:
            requests: { cpu: 100m, memory: 128Mi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: configuration, mountPath: /etc/varwalk, readOnly: true }
            - { name: scratch, mountPath: /tmp }
      volumes:
        - name: configuration
          configMap: { name: varwalk-proxy }
        - name: scratch
          emptyDir: {}
---
# kubectl port-forward service/varwalk 7357
apiVersion: v1
kind: Service
metadata:
  name: varwalk
spec:
  selector: { app.kubernetes.io/name: varwalk, app.kubernetes.io/component: proxy }
  ports:
    - { name: http, port: 7357, targetPort: http }
