import type { DataType } from '../../analysis/wgsl/module';
import { mayGpuWrite } from '../contents/buffer-contents';
import { usageOf } from '../contents/fill-marks';
import { nameOf } from '../contents/names';
import type { BufferUse } from '../contents/uses';
import { guiltyLink } from '../model/failure';
import type { Tracked } from '../model/objects';
import type { Draw } from '../model/passes';
import { Set } from '../platform/builtins';
import type { Stage } from '../shaders/wgsl';
import { BUFFER_USAGE } from '../spec/flags';
import type { Advice, Rule, RuleContext } from './engine/rule';

const isUntouched = (buffer: Tracked): boolean => buffer.writes === 0 && !mayGpuWrite(buffer);

/** Undefined if the shader only adds the zeros or compares with them, which is what a default is for. */
function severityOfUniform(stages: Stage[], type: DataType, key: string): Advice['severity'] {
  if (type.kind === 'array') return severityOfUniform(stages, type.item, key) && 'info';
  if (type.kind === 'numbers')
    return stages[0]!.wgsl.uses.result.has(key) ? (type.columns > 1 ? 'warning' : 'info') : undefined;
  const members = type.kind === 'struct' ? type.members : [];
  const all = members
    .filter(({ name }) => stages.some(({ entryPoint }) => entryPoint.members.has(name)))
    .map((member) => severityOfUniform(stages, member.type, `.${member.name}`));
  return all.includes('warning') ? 'warning' : all.find((each) => each);
}

/** With all indexes or all vertex inputs zero, every triangle is a point. Anything else may be a default on purpose. */
function severityOf(context: RuleContext, { as, slot, layout, work }: BufferUse): Advice['severity'] {
  if (as === 'index') return 'warning';
  const resource = slot?.binding.resource;
  if (resource?.kind === 'buffer') return severityOfUniform(slot!.stages, resource.data, slot!.binding.name);
  if (!layout?.arrayStride) return undefined;
  const inputs = context.programOf(work!.pipeline?.object)?.stages[0]!.entryPoint.inputs;
  if (!layout.attributes.some(({ shaderLocation }) => inputs?.some(({ location }) => location === shaderLocation)))
    return undefined;
  const hasOtherInput = [...(work as Draw).vertexBuffers.values()].some(({ object }) => !isUntouched(object));
  return hasOtherInput || inputs!.some(({ builtin }) => builtin === 'vertex_index') ? 'info' : 'warning';
}

export const rule: Rule = {
  meta: {
    id: 'buffer-never-written',
    finds: 'A uniform, vertex or index buffer that is made to be written, and is read although nothing writes it',
    locatedAt: 'The draw or dispatch',
  },
  create(context) {
    const seenInFrame = new Set<Tracked>();
    return {
      onBufferUse(use) {
        const { buffer, call, slot, as } = use;
        // Without COPY_DST it cannot be written, so its zeros are what the page has asked for.
        if (!isUntouched(buffer) || !(usageOf(buffer) & BUFFER_USAGE.COPY_DST) || seenInFrame.has(buffer)) return;
        const severity = context.wasAlwaysRecorded(buffer) && severityOf(context, use);
        if (!severity) return;
        seenInFrame.add(buffer);
        const what = slot ? `the uniform ${slot.binding.name}` : as === 'index' ? 'its indexes' : 'vertex attributes';
        context.report({
          call,
          message: `This reads ${what} from ${nameOf(buffer)} that has never been written, so it gets only zeros.`,
          fix: 'Write the data before the submit. If zeros are what you want, leave COPY_DST out of the usage.',
          severity,
          topic: slot?.binding.name ?? as,
          links: guiltyLink('created by', buffer.created, buffer),
          declarations: slot && [{ role: 'declared as', module: slot.stages[0]!.module, span: slot.binding }],
          unless: () => !isUntouched(buffer) || !context.wasAlwaysRecorded(buffer),
        });
      },
      onFrame: () => seenInFrame.clear(),
    };
  },
};
