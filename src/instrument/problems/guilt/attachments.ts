/** Attachments that disagree with each other, or with a pipeline or a bundle. */
import { mentions } from '../../../report/mentions';
import type { Call } from '../../model/call';
import { callOf } from '../../model/command';
import { argumentsOf, descriptorOf, type Recorded } from '../../model/descriptors';
import { stateAt } from '../../model/encoder-state';
import { link, type Failure, type Link } from '../../model/failure';
import type { Tracked } from '../../model/objects';
import { Boolean, Math } from '../../platform/builtins';
import { guiltOf, madeBy, name, resourceOf, type Guilt } from './guilt';

interface Attachment {
  /** Such as `colour attachment 0`. */
  place: string;
  texture: Tracked;
  format: string;
  samples: number;
  size: [number, number];
}

/** Null stands for an attachment that is left out, and undefined for one that is older than the recording. */
function attachmentOf(object: Tracked | null | undefined, place: string): Attachment | null | undefined {
  if (!object) return null;
  const texture = resourceOf(object);
  const [made, view] = [descriptorOf(texture, 'GPUTexture'), descriptorOf(object, 'GPUTextureView')];
  if (!made) return undefined;
  const side = (length = 1): number => Math.max(1, length >> (view?.baseMipLevel ?? 0));
  const format = view?.aspect === 'all' ? view.format! : made.format;
  return { place, texture, format, samples: +made.sampleCount!, size: [side(made.size.width), side(made.size.height)] };
}

interface PassAttachments {
  colours: (Attachment | null | undefined)[];
  resolves: (Attachment | null | undefined)[];
  depth: Attachment | null | undefined;
}

function attachmentsOf(begin: Call): PassAttachments {
  const { colorAttachments, depthStencilAttachment } = argumentsOf(begin)
    .descriptor as Recorded<GPURenderPassDescriptor>;
  return {
    colours: colorAttachments.map((each, at) => attachmentOf(each?.view, `colour attachment ${at}`)),
    resolves: colorAttachments.map((each, at) => attachmentOf(each?.resolveTarget, `resolve target ${at}`)),
    depth: attachmentOf(depthStencilAttachment?.view, 'the depth attachment'),
  };
}

/** Of two that disagree, the one to change is the page's own rather than the canvas's, and else the older. */
const staleFirst = (pair: Attachment[]): Attachment[] =>
  pair.sort(({ texture: a }, { texture: b }) => +a.fromCanvas - +b.fromCanvas || a.number - b.number);

function amongAttachments({ call, message }: Failure): Guilt | null {
  const { colours, resolves, depth } = attachmentsOf(call!);
  const compare = (
    attachments: (Attachment | null | undefined)[],
    valuesOf: (each: Attachment) => (string | number)[],
    verb: string,
  ): Guilt | null => {
    const [first, ...rest] = attachments.filter((each) => !!each);
    const text = (each: Attachment): string => valuesOf(each).join('×');
    const other = rest.find((each) => text(each) !== text(first!));
    if (!other || !mentions(message, [...valuesOf(first!), ...valuesOf(other)])) return null;
    const pair = staleFirst([first!, other]);
    const [a, b] = pair.map((each) => `${each.place}, ${name(each.texture)}, ${verb} ${text(each)}`);
    return guiltOf(
      pair.flatMap(({ texture }) => madeBy(texture)),
      `${a}, but ${b}`,
    );
  };
  return (
    compare([...colours, ...resolves, depth], ({ size }) => size, 'is') ??
    compare([...colours, depth], ({ samples }) => [samples], 'has a sampleCount of') ??
    colours.map((each, at) => compare([each, resolves[at]], ({ format }) => [format], 'is')).find(Boolean) ??
    null
  );
}

/** What a pass, a bundle or a pipeline renders to. These must be equal. A value of null means none. */
interface Targets {
  subject: string;
  colours: (string | null)[];
  depth: string | null;
  samples: number | undefined;
  /** The calls that decided one of the values, given the index of a colour target or else nothing. */
  linksOf(what: number | 'depth' | 'samples'): Link[];
}

function targetsOfPass(begin: Call, site: Link[]): Targets | null {
  const { colours, depth } = attachmentsOf(begin);
  const all = [...colours, depth];
  if (all.includes(undefined)) return null;
  const any = all.find(Boolean);
  return {
    subject: 'the pass',
    colours: colours.map((each) => each?.format ?? null),
    depth: depth?.format ?? null,
    samples: any?.samples,
    linksOf: (what) => [
      ...madeBy((what === 'depth' ? depth : what === 'samples' ? any : colours[what])?.texture),
      ...site,
    ],
  };
}

function targetsOfPipeline(pipeline: Tracked): Targets | null {
  const made = descriptorOf(pipeline, 'GPURenderPipeline');
  if (!made) return null;
  return {
    subject: name(pipeline),
    colours: made.fragment?.targets.map((target) => target?.format ?? null) ?? [],
    depth: made.depthStencil?.format ?? null,
    samples: +made.multisample!.count!,
    linksOf: () => madeBy(pipeline),
  };
}

function targetsOfBundle(encoder: Tracked | undefined, subject: string): Targets | null {
  if (!encoder?.created) return null;
  const made = argumentsOf(encoder.created).descriptor as Recorded<GPURenderBundleEncoderDescriptor>;
  return {
    subject,
    colours: made.colorFormats.map((format) => format ?? null),
    depth: made.depthStencilFormat ?? null,
    samples: +made.sampleCount!,
    linksOf: () => madeBy(encoder),
  };
}

function betweenTargets(given: Targets, wanted: Targets, message: string): Guilt | null {
  const differences = [
    ...[...given.colours, ...wanted.colours].map((_, at) => ({
      what: at,
      noun: `colour target ${at}`,
      values: [given.colours[at] ?? null, wanted.colours[at] ?? null],
    })),
    { what: 'depth' as const, noun: 'depth format', values: [given.depth, wanted.depth] },
    {
      what: 'samples' as const,
      noun: 'sample count',
      values: [given.samples ?? null, wanted.samples ?? given.samples ?? null],
    },
  ].filter(({ values: [a, b] }) => a !== b);
  const found = differences.find(({ values }) =>
    mentions(
      message,
      values.filter((value) => value !== null),
    ),
  );
  if (!found) return null;
  const { what, noun, values } = found;
  const [a, b] = values.map((value) => (value === null ? `no ${noun}` : `${value} as its ${noun}`));
  return guiltOf(
    [...given.linksOf(what), ...wanted.linksOf(what)],
    `${given.subject} has ${a}, but ${wanted.subject} has ${b}`,
  );
}

export function attachmentMismatch(failure: Failure): Guilt | null {
  const { call, place, message } = failure;
  if (!place) return null;
  const { method, target, operands } = call!;
  if (method.key === 'beginRenderPass') return amongAttachments(failure);
  if (!method.owner.startsWith('GPURender') || (method.spec.sets !== 'pipeline' && method.spec.effect !== 'reset'))
    return null;

  const begun = stateAt(place).begunBy(target!);
  const wanted = begun
    ? targetsOfPass(callOf(begun, 0), link('in the pass begun by', begun, target!))
    : targetsOfBundle(place.encoder, 'the bundle encoder');
  const compare = (object: Tracked): Guilt | null => {
    const given = object.log ? targetsOfBundle(object.log.encoder, name(object)) : targetsOfPipeline(object);
    return given && wanted && betweenTargets(given, wanted, message);
  };
  return operands.map(compare).find(Boolean) ?? null;
}
