// A recorder whose only rule writes down what it is told, and advises on draws without instances. A test bundles this.
import { Clients } from '../../../src/instrument/clients';
import { argumentsOf } from '../../../src/instrument/model/descriptors';
import { locationOf } from '../../../src/instrument/platform/trace';

const log = { created: [], work: [], frames: [] };

const at = (call) => call && `${call.method.key}:${locationOf(call.trace)?.line}`;
const labels = (slots) => Object.fromEntries([...slots].map(([index, { object }]) => [index, object.label]));

function logWork({ call, pass, pipeline, bindGroups, debugGroups, ...draw }) {
  log.work.push({
    call: at(call),
    args: argumentsOf(call),
    pass: argumentsOf(pass.call).descriptor.label,
    pipeline: pipeline.object.label,
    bindGroups: labels(bindGroups),
    offsets: [...bindGroups.values()].flatMap((bound) => argumentsOf(bound.call).dynamicOffsets),
    debugGroups,
    ...(draw.vertexBuffers && { vertexBuffers: labels(draw.vertexBuffers) }),
    indexBuffer: draw.indexBuffer?.object.label,
    scissorRect: at(draw.scissorRect),
    bundle: draw.bundle?.object.label,
  });
}

const rule = {
  meta: { id: 'logging' },
  create: (context) => ({
    onCreate: ({ label }) => label && log.created.push(label),
    onDispatch: logWork,
    onDraw(draw) {
      if (draw.call.args[1] === 0) context.report({ call: draw.call, message: 'No instances.', fix: 'Draw one.' });
      else if (draw.call.args[0] !== 0) logWork(draw);
    },
    onFrame({ number, timeline }) {
      const describe = ({ kind, call, work }) => [kind, at(call), ...(work ?? []).map((each) => each.kind)].join(' ');
      log.frames.push({ number, timeline: timeline.map(describe) });
    },
  }),
};

globalThis.webgpuErrors = { ...new Clients([rule]).add({}), log };
