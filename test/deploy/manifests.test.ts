/** What can be known of the manifests with no cluster: they agree with each other and with the real server. */
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { parse, parseAllDocuments } from 'yaml';
import { SETTINGS } from '../../src/cli/setting-table.js';
import { completeSettings } from '../../src/server/settings.js';
import { logLines, ready } from '../cli/command.js';
import { ServerApi } from '../support/api.js';
import type { Json } from '../support/contract.js';
import { ROOT, run } from '../support/programs.js';
import { TOKEN } from '../support/server.js';
import { deployFile, loopbackAddress, startProxy } from './proxy.js';

function documents(name: string): Json[] {
  return parseAllDocuments(deployFile(name)).map((document) => {
    if (document.errors[0]) throw document.errors[0];
    return document.toJS();
  });
}

const [kustomization] = documents('kustomization.yaml');
const resources: Json[] = kustomization.resources.flatMap(documents);
const ofKind = (kind: string) => resources.filter((resource) => resource.kind === kind);
const [nodes] = ofKind('StatefulSet');
const [proxy] = ofKind('Deployment');
const [sidecar] = documents('kubernetes/sidecar.yaml');
const [node] = nodes.spec.template.spec.containers;
const podNames = Array.from({ length: nodes.spec.replicas }, (_, at) => `${nodes.metadata.name}-${at}`);

/** A container's variables, as the kubelet would fill them in. */
function environment({ env }: Json, podName: string): Record<string, string> {
  const filled: Record<string, string> = {};
  for (const { name, value, valueFrom } of env) {
    if (valueFrom?.fieldRef?.fieldPath === 'metadata.name') filled[name] = podName;
    else if (valueFrom?.secretKeyRef) filled[name] = TOKEN;
    else filled[name] = value.replace(/\$\((\w+)\)/g, (_: string, other: string) => filled[other]);
  }
  return filled;
}

test('each Service selects pods that have its port, and each node has one', () => {
  const pods = [
    proxy.spec.template,
    ...podNames.map((name) => ({
      spec: nodes.spec.template.spec,
      metadata: {
        labels: { ...nodes.spec.template.metadata.labels, 'statefulset.kubernetes.io/pod-name': name },
      },
    })),
  ];
  const services = ofKind('Service');
  for (const { spec } of services) {
    const chosen = pods.filter(({ metadata }) =>
      Object.entries(spec.selector).every(([label, value]) => metadata.labels[label] === value),
    );
    expect(chosen).not.toEqual([]);
    for (const pod of chosen) expect(pod.spec.containers[0].ports[0].name).toBe(spec.ports[0].targetPort);
  }
  for (const { spec } of [nodes, proxy])
    expect(spec.template.metadata.labels).toMatchObject(spec.selector.matchLabels);
  const reachUnready = services.filter(({ spec }) => spec.publishNotReadyAddresses);
  expect(reachUnready.map(({ metadata }) => metadata.name)).toEqual([nodes.spec.serviceName, ...podNames]);
  expect(node.ports[0].containerPort).toBe(completeSettings().port);
});

test('a pod is given time to drain', () => {
  const { VARWALK_DRAIN_SECONDS } = environment(node, '');
  expect(nodes.spec.template.spec.terminationGracePeriodSeconds).toBeGreaterThan(
    Number(VARWALK_DRAIN_SECONDS),
  );
});

test("the proxy's pod mounts the files that nginx is started with", () => {
  const [{ name, files }] = kustomization.configMapGenerator;
  const { containers, volumes } = proxy.spec.template.spec;
  const [{ command, volumeMounts, ports }] = containers;
  const volume = volumes.find(({ configMap }: Json) => configMap?.name === name);
  const { mountPath } = volumeMounts.find((mount: Json) => mount.name === volume.name);
  expect(files.map((file: string) => basename(file))).toEqual(['nginx.conf', 'nodes.conf']);
  expect(command.at(-1)).toBe(`${mountPath}/nginx.conf`);
  expect(deployFile(files[0])).toContain(`listen ${ports[0].containerPort};`);
});

test("the StatefulSet's pods and their proxy work, with loopback addresses for the Services", async () => {
  const addresses = Object.fromEntries(podNames.map((name) => [name, loopbackAddress()]));
  const resolved = (text: string) =>
    text.replace(/varwalk-\d+(?=:\d)/g, (name) => addresses[name] ?? '127.0.0.1');
  const pods = await Promise.all(
    podNames.map((name) => {
      const env = environment(node, name);
      // Service links are turned off, but must do no harm if they come.
      const links = { VARWALK_PORT: 'tcp://127.0.0.1:7357', VARWALK_SERVICE_HOST: '127.0.0.1' };
      return ready(node.args, {
        env: { ...links, ...env, VARWALK_PEERS: resolved(env.VARWALK_PEERS!), VARWALK_HOST: addresses[name] },
      });
    }),
  );
  const api = new ServerApi(
    await startProxy(resolved(deployFile(kustomization.configMapGenerator[0].files[1]))),
    TOKEN,
  );

  const owners = [];
  for (const _pod of pods) {
    const session = await api.session({ dynmods: [] });
    for (const _turn of pods) await session.get();
    owners.push(session.id.split('.')[0]);
  }
  expect(owners.sort()).toEqual(podNames);
  expect((await api.get('/v1/sessions')).items).toHaveLength(pods.length);

  for (const [at, pod] of pods.entries()) {
    const status = async (path: string, host: string) =>
      (await pod.api.request('GET', path, undefined, { host })).status;
    for (const probe of [node.livenessProbe, node.readinessProbe])
      expect(await status(probe.httpGet.path, 'any')).toBe(200);
    for (const host of ['varwalk', podNames[at]])
      expect(await status('/v1/sessions', `${host}:7357`)).toBe(200);
    expect(logLines(pod.seen.stderr).filter(({ level }) => level > 30)).toEqual([]);
  }
});

test('the sidecar shares processes, may trace them, and starts with its variables', async () => {
  const container = sidecar.spec.containers.find(({ image }: Json) => image === 'varwalk');
  expect(sidecar.spec.shareProcessNamespace).toBe(true);
  expect(container.securityContext.capabilities.add).toContain('SYS_PTRACE');
  const { api, seen } = await ready([...container.args, '--port', '0'], { env: environment(container, '') });
  expect((await api.get('/v1/processes')).items).toContainEqual(
    expect.objectContaining({ pid: process.pid }),
  );
  expect(seen.stderr).not.toContain('is not a setting');
});

test('the compose file and the Dockerfile name only real variables, and the default port', () => {
  const [compose, dockerfile] = ['compose.yaml', 'Dockerfile'].map((name) =>
    readFileSync(join(ROOT, name), 'utf8'),
  );
  const real = ['VARWALK_TOKEN', ...SETTINGS.map(({ variable }) => variable)];
  for (const name of `${compose}${dockerfile}`.match(/VARWALK_\w+/g)!) expect(real).toContain(name);
  const { port } = completeSettings();
  expect(parse(compose!).services.varwalk.ports).toEqual([`127.0.0.1:${port}:${port}`]);
  expect(dockerfile).toContain(`EXPOSE ${port}\n`);
});

test("the image's health check passes only while a server answers", async () => {
  const { link, child, ended } = await ready(['serve', '--port', '0']);
  const check = () =>
    run(process.execPath, [join(ROOT, 'deploy/container/health-check.mjs')], {
      env: { VARWALK_PORT: link.port },
    });
  await check();
  child.kill('SIGTERM');
  await ended;
  await expect(check()).rejects.toMatchObject({ code: 1 });
});
