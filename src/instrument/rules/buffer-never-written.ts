import type { DataType } from '../../analysis/wgsl/module';
import { contentsOf, mayGpuWrite } from '../contents/buffer-contents';
import { usageOf } from '../contents/fill-marks';
import { nameOf } from '../contents/names';
import { isSureToRun, type BufferUse } from '../contents/uses';
import { guiltyLink } from '../model/failure';
import type { Tracked } from '../model/objects';
import type { Draw } from '../model/passes';
import { Set } from '../platform/builtins';
import type { Stage } from '../shaders/wgsl';
import { BUFFER_USAGE } from '../spec/flags';
import type { Advice, Rule, RuleContext } from './engine/rule';

const isUntouched = (buffer: Tracked): boolean => buffer.writes === 0 && !mayGpuWrite(buffer);

/** Any other buffer cannot be written, so its zeros are what the page has asked for. */
const isMadeToBeWritten = (buffer: Tracked): boolean =>
  (usageOf(buffer) & BUFFER_USAGE.COPY_DST) !== 0 || !!buffer.descriptor<GPUBufferDescriptor>().mappedAtCreation;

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
  if (resource?.kind === 'buffer') {
    const { stages, binding } = slot!;
    // Engines bind an empty buffer for a feature that a flag switches off.
    if (!stages.some(({ entryPoint }) => entryPoint.alwaysRead.has(binding))) return undefined;
    return severityOfUniform(stages, resource.data, binding.name);
  }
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
        const { buffer, call, slot, as, start, end } = use;
        if (mayGpuWrite(buffer) || (buffer.writes > 0 && !slot) || seenInFrame.has(buffer)) return;
        const isPart = buffer.writes > 0;
        const isUnwritten = (): boolean =>
          context.wasAlwaysRecorded(buffer) &&
          (isPart ? !mayGpuWrite(buffer) && contentsOf(buffer).isUnwritten(start, end) : isUntouched(buffer));
        if (isPart && contentsOf(buffer).within(start, end).length > 0) return;
        const severity = isMadeToBeWritten(buffer) && isSureToRun(call) && isUnwritten() && severityOf(context, use);
        // A slot of a larger buffer is often left at its default.
        if (!severity || (isPart && severity === 'info')) return;
        seenInFrame.add(buffer);
        const what = slot ? `the uniform ${slot.binding.name}` : as === 'index' ? 'its indexes' : 'vertex attributes';
        const from = `${what} from ${isPart ? `bytes ${start} to ${end - 1} of ` : ''}${nameOf(buffer)}`;
        context.report({
          call,
          message: `This reads ${from}. Nothing has written there, so it gets only zeros.`,
          onceCured: `For some time this read ${from} before anything had written there, and got only zeros.`,
          fix: 'Write the data before the submit. If zeros are what you want, write them once.',
          severity,
          topic: slot?.binding.name ?? as,
          links: guiltyLink('created by', buffer.created, buffer),
          declarations: slot && [{ role: 'declared as', module: slot.stages[0]!.module, span: slot.binding }],
          unless: () => !isUnwritten(),
        });
      },
      onFrame: () => seenInFrame.clear(),
    };
  },
};
