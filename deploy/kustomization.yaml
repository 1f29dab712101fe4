# Two nodes behind nginx. These manifests have not been run on a cluster; docs/deployment.md says what is checked.
#   kubectl create secret generic varwalk --from-literal=token="$(openssl rand -hex 24)"
#   kubectl apply -k deploy
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - kubernetes/nodes.yaml
  - kubernetes/proxy.yaml
configMapGenerator:
  - name: varwalk-proxy
    files:
      - nginx/nginx.conf
      - kubernetes/nodes.conf
images:
  # Set newName and newTag to where you pushed the image.
  - name: varwalk
    newName: varwalk
    newTag: latest
