/** Adds to source-mapped problems what takes the text of shaders and of the page's sources to know. */
import { clip } from '../report/clip';
import { cached, indexById } from '../report/collections';
import { offsetOf, quoteDeclaration } from '../report/declaration';
import type { Excerpt } from '../report/excerpt';
import { gravestMessage } from '../report/headline';
import { withLead } from '../report/lead';
import { LIMITS } from '../report/limits';
import { putFirst } from '../report/put-first';
import type { SourceMapper } from '../report/source-maps';
import type { Device, GpuObject, Location, Problem, Related, Report, Shader, Source } from '../report/types';
import { findMismatch } from './mismatches';
import type { Side } from './mismatches/mismatch';
import type { Evidence } from './mismatches/recorded';
import { Origins } from './origins';
import type { WgslModule } from './wgsl/module';

/** The source-mapped entries that problems refer to. */
export interface Entries {
  object(id: string): GpuObject | undefined;
  shader(id: string): Shader | undefined;
  device(id: string): Device | undefined;
  source(id: string): Source | undefined;
}

/** Searching all sources is slow for each of hundreds of warnings. */
const MOST_ORIGINS = 10;
const CALLS_WITH_SHADERS = /\.(create\w+Pipeline(Async)?|createBindGroup|getBindGroupLayout|draw\w*|dispatch\w*)$/;

/** An error whose cause a shader may show. Any other needs no parser. */
export function mayConcernShader({ kind, call, causedBy, errorName }: Problem): boolean {
  const isRefusal = kind === 'validation' || (kind === 'rejection' && errorName !== 'TypeError');
  return isRefusal && causedBy === null && CALLS_WITH_SHADERS.test(call ?? '');
}

/** The recorder gives advice its declarations, but cannot tell where they were written. */
export const lacksOrigin = ({ wgsl, location }: Related): boolean => wgsl !== undefined && location === null;

function entriesOf({ objects, shaders, devices, sources }: Report): Entries {
  return {
    object: indexById(objects),
    shader: indexById(shaders),
    device: indexById(devices),
    source: indexById(sources),
  };
}

/** Each shader is parsed once, and each place searched for once. Make a new one with each new mapper. */
export class Analyser {
  readonly #mapper: SourceMapper;
  readonly #origins: Origins;
  readonly #modules = new Map<string, WgslModule | null>();

  constructor(mapper: SourceMapper) {
    this.#mapper = mapper;
    this.#origins = new Origins(mapper);
  }

  /** A copy of a report as the page gave it, with its locations mapped and its problems explained. */
  async analyseReport(recorded: Report): Promise<Report> {
    const report = await this.#mapper.mapReport(recorded);
    const entries = entriesOf(report);
    const problems = await Promise.all(report.problems.map((problem) => this.explain(problem, entries)));
    const compiled = new Map(problems.map(({ compilation }) => [compilation?.shader, compilation?.messages]));
    const shaders = report.shaders.map((shader) => ({
      ...shader,
      messages: compiled.get(shader.id) ?? shader.messages,
    }));
    return { ...report, problems, shaders };
  }

  /** For a mapped problem. Gives the problem itself if there is nothing to add. */
  async explain(problem: Problem, entries: Entries): Promise<Problem> {
    try {
      if (problem.compilation) return await this.#withOrigins(problem, problem.compilation, entries);
      if (problem.advice && problem.related.some(lacksOrigin)) return await this.#withDeclarations(problem, entries);
      const isDone = problem.related.some(({ wgsl }) => wgsl);
      return mayConcernShader(problem) && !isDone ? await this.#withMismatch(problem, entries) : problem;
    } catch (error) {
      const text = `WebGPU Errors itself failed while reading the shader, so details are missing: ${clip(String(error), 200)}`;
      return { ...problem, notes: [...problem.notes, { code: 'fault', text }] };
    }
  }

  /** The lines around a location, which may be in a shader file. */
  async excerpt(location: Location, context: number): Promise<Excerpt | null> {
    return (!location.generated && this.#origins.excerpt(location, context)) || this.#mapper.excerpt(location, context);
  }

  #originOf(shader: Shader, offset: number, problem: Problem, entries: Entries): Promise<Location | null> {
    return this.#origins.find(shader, offset, entries.source(problem.source)?.url);
  }

  async #withOrigins(
    problem: Problem,
    compilation: NonNullable<Problem['compilation']>,
    entries: Entries,
  ): Promise<Problem> {
    const shader = entries.shader(compilation.shader);
    if (!shader) return problem;
    const gravest = gravestMessage(problem);
    const messages = compilation.messages.map(async (message, at) => {
      const isPlaced =
        message.lineNum > 0 && message.offset <= shader.code.length && (at < MOST_ORIGINS || message === gravest);
      const origin = isPlaced ? await this.#originOf(shader, message.offset, problem, entries) : null;
      return origin ? { ...message, origin } : message;
    });
    return withLead({ ...problem, compilation: { ...compilation, messages: await Promise.all(messages) } });
  }

  async #withDeclarations(problem: Problem, entries: Entries): Promise<Problem> {
    const related = problem.related.map(async (each) => {
      const shader = lacksOrigin(each) && entries.shader(each.object ?? '');
      const offset = shader ? offsetOf(shader.code, each.wgsl!) : null;
      return shader && offset !== null
        ? { ...each, location: await this.#originOf(shader, offset, problem, entries) }
        : each;
    });
    return withLead({ ...problem, related: await Promise.all(related) });
  }

  async #withMismatch(problem: Problem, entries: Entries): Promise<Problem> {
    const { reflect } = await import('./wgsl/reflect');
    const evidence: Evidence = {
      object: (id) => entries.object(id),
      module: (id) => {
        const shader = entries.shader(id);
        const isUsable = shader && !shader.truncated && !shader.messages.some(({ type }) => type === 'error');
        const wgsl = isUsable && cached(this.#modules, id, () => reflect(shader.code));
        return wgsl ? { shader, wgsl } : undefined;
      },
    };
    const mismatch = findMismatch(problem, evidence, entries.device(problem.device ?? '')?.features ?? []);
    if (!mismatch) return problem;
    const { explanation, sides, layout } = mismatch;
    const first = await Promise.all(sides.map((side) => this.#relatedOf(side, problem, entries)));
    return withLead({
      ...problem,
      explanation: clip(explanation, LIMITS.message),
      related: putFirst(first, problem.related, ({ call, object }) => `${call} ${object}`),
      ...(layout && { layout }),
    });
  }

  async #relatedOf(side: Side, problem: Problem, entries: Entries): Promise<Related> {
    if ('object' in side) {
      const { id, createdBy, created } = side.object;
      const listed = problem.related.find(({ call, object }) => object === id && call === createdBy);
      const location = created && (await this.#mapper.mapLocation(created));
      return { call: createdBy ?? '', location, object: id, ...listed, role: 'created by', guilty: true };
    }
    const { role, shader, span } = side;
    return {
      role,
      call: 'WGSL',
      location: await this.#originOf(shader, span.start, problem, entries),
      object: shader.id,
      guilty: true,
      wgsl: quoteDeclaration(shader.code, span),
    };
  }
}
