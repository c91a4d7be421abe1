/** Reads a valid shader's declarations with the `wesl` parser. Where anything is not understood, it gives nothing. */
import {
  bindIdents,
  evalConstExpr,
  parseSrcModule,
  refDecl,
  resolveTypeRef,
  typeOfDecl,
  typeToString,
  type AbstractElem,
  type AttributeElem,
  type ExpressionElem,
  type FnElem,
  type FunctionCallExpression,
  type GlobalVarElem,
  type OverrideElem,
  type Type,
  type TypeContext,
  type TypeRefElem,
} from 'wesl/core';
import { cached } from '../../report/collections';
import { BufferAccess } from './buffer-access';
import type {
  Binding,
  DataType,
  EntryPoint,
  Override,
  Port,
  Resource,
  Sampling,
  Scalar,
  Span,
  WgslModule,
} from './module';
import { calleeOf, visit } from './syntax';
import { findValueUses } from './value-uses';

const STAGES = ['vertex', 'fragment', 'compute'] as const;
const ACCESS: Record<string, GPUStorageTextureAccess> = {
  read: 'read-only',
  write: 'write-only',
  read_write: 'read-write',
};
const TEXELS = { f32: 'float', i32: 'sint', u32: 'uint' } as const;

class NotUnderstood extends Error {}

const hasAttribute = (attributes: AttributeElem[] = [], name: string): boolean =>
  attributes.some(({ attribute }) => attribute.kind === '@attribute' && attribute.name === name);

/** `vec3<f32>` gives `vec3f`. */
const nameOf = (type: Type): string => typeToString(type).replace(/(vec\d|mat\dx\d)<([fiu])32>/g, '$1$2');

class Reflector {
  readonly #context: TypeContext;
  readonly #bindings = new Map<AbstractElem, Binding>();
  readonly #overrides = new Map<AbstractElem, Override>();
  readonly #types = new Map<Type, DataType>();

  constructor(context: TypeContext) {
    this.#context = context;
  }

  module(declarations: AbstractElem[]): WgslModule {
    for (const each of declarations) {
      if (each.kind === 'override') this.#overrides.set(each, this.#override(each));
      if (each.kind === 'gvar' && hasAttribute(each.attributes, 'binding'))
        this.#bindings.set(each, this.#binding(each));
    }
    const entryPoints = declarations.flatMap((each) => (each.kind === 'fn' ? this.#entryPoint(each) : []));
    return {
      bindings: [...this.#bindings.values()],
      overrides: [...this.#overrides.values()],
      entryPoints,
      uses: findValueUses(declarations, this.#context),
    };
  }

  /** The value of an attribute such as `@binding(N + 1)`. */
  #number(attributes: AttributeElem[] = [], name: string): number | undefined {
    const found = attributes
      .map((each) => each.attribute)
      .find((each) => each.kind === '@attribute' && each.name === name);
    if (found?.kind !== '@attribute') return undefined;
    const number = this.#constant(found.params?.[0]?.expression);
    if (!Number.isSafeInteger(number)) throw new NotUnderstood();
    return number;
  }

  /** NaN unless it is a constant number. */
  #constant(expression: ExpressionElem | undefined): number {
    const value = expression && evalConstExpr(expression, this.#context);
    return value && 'value' in value ? Number(value.value) : NaN;
  }

  #workgroupSize(attributes: AttributeElem[] = []): EntryPoint['workgroupSize'] {
    for (const { attribute } of attributes) {
      if (attribute.kind !== '@attribute' || attribute.name !== 'workgroup_size') continue;
      const [x = NaN, y = 1, z = 1] = (attribute.params ?? []).map(({ expression }) => this.#constant(expression));
      if (x * y * z > 0) return [x, y, z];
    }
    return undefined;
  }

  #levelOf(call: FunctionCallExpression, { resource }: Binding): Sampling['level'] {
    const name = calleeOf(call);
    if (/^textureSample(Bias|Grad|Compare)?$/.test(name)) return 'implicit';
    if (name !== 'textureSampleLevel') return 0;
    const hasLayers = resource.kind === 'texture' && resource.viewDimension.endsWith('-array');
    const level = this.#constant(call.arguments[hasLayers ? 4 : 3]);
    return Number.isNaN(level) ? 'unknown' : level;
  }

  #declarationOf(element: AbstractElem): AbstractElem | undefined {
    const ident = element.kind === 'ref' ? element.ident : element.kind === 'type' ? element.name : undefined;
    const declared = ident && refDecl(ident, this.#context.bindings);
    return declared?.isGlobal ? declared.declElem : undefined;
  }

  /** An array whose count we cannot work out looks like one without a count, so its syntax has to tell. */
  #hasOpenCount(element: ExpressionElem): boolean {
    const declaration = this.#declarationOf(element);
    if (declaration?.kind === 'alias') return this.#hasOpenCount(declaration.typeRef);
    return element.kind === 'type' && element.templateParams?.length === 1;
  }

  #dataType(type: Type, written: TypeRefElem | null): DataType {
    const name = nameOf(type);
    const numbers = (scalar: string, rows: number, columns: number): DataType => ({
      kind: 'numbers',
      name,
      scalar: scalar as Scalar,
      rows,
      columns,
    });
    if (type.kind === 'scalar') return numbers(type.scalar, 1, 1);
    if (type.kind === 'atomic') return numbers(type.elem.scalar, 1, 1);
    if (type.kind === 'vector') return numbers(type.elem.scalar, type.size, 1);
    if (type.kind === 'matrix') return numbers(type.elem.scalar, type.rows, type.cols);
    if (type.kind === 'array' && (type.count !== undefined || (written && this.#hasOpenCount(written)))) {
      return { kind: 'array', name, item: this.#dataType(type.elem, null), count: type.count ?? null };
    }
    if (type.kind !== 'struct' || !type.structElem) return { kind: 'unknown', name };
    const { start, end, members: elements } = type.structElem;
    return cached(this.#types, type, (): DataType => {
      const members = elements.map(({ name: member, typeRef, attributes }) => ({
        start: member.start,
        end: typeRef.end,
        name: member.name,
        type: this.#dataType(resolveTypeRef(typeRef, this.#context), typeRef),
        size: this.#number(attributes, 'size'),
        align: this.#number(attributes, 'align'),
      }));
      return { kind: 'struct', name, members, span: { start, end } };
    });
  }

  #resource(type: Type, { template = [], name }: GlobalVarElem): Resource {
    const [space, access] = template.map((each) => each.name);
    if (space === 'uniform' || space === 'storage') {
      const storage = access === 'read_write' ? 'storage' : 'read-only-storage';
      return {
        kind: 'buffer',
        type: space === 'uniform' ? space : storage,
        data: this.#dataType(type, name.typeRef ?? null),
      };
    }
    if (type.kind === 'sampler') return { kind: 'sampler', comparison: type.comparison };
    if (type.kind !== 'texture') throw new NotUnderstood();
    if (type.name === 'texture_external') return { kind: 'externalTexture' };
    const viewDimension = /(\dd|cube)(_array)?$/.exec(type.name)?.[0].replace('_', '-');
    const texels = type.name.includes('depth') ? 'depth' : TEXELS[type.sampled?.scalar as keyof typeof TEXELS];
    if (viewDimension && type.format && type.access && type.access in ACCESS) {
      return { kind: 'storageTexture', format: type.format, access: ACCESS[type.access]!, viewDimension };
    }
    if (!viewDimension || !texels) throw new NotUnderstood();
    return { kind: 'texture', texels, viewDimension, multisampled: type.name.includes('multisampled') };
  }

  #binding(element: GlobalVarElem): Binding {
    const {
      start,
      end,
      attributes,
      template,
      name: { decl },
    } = element;
    const type = typeOfDecl(decl.ident, this.#context);
    const name = decl.ident.originalName;
    const space = template?.length ? `<${template.map((each) => each.name).join(', ')}>` : '';
    return {
      start,
      end,
      name,
      declared: `var${space} ${name}: ${nameOf(type)}`,
      group: this.#number(attributes, 'group') ?? 0,
      binding: this.#number(attributes, 'binding')!,
      resource: this.#resource(type, element),
    };
  }

  #override({ start, end, name, attributes, init }: OverrideElem): Override {
    return { start, end, name: name.decl.ident.originalName, id: this.#number(attributes, 'id'), hasDefault: !!init };
  }

  /** A struct gives a port for each member. */
  #ports(name: string, written: TypeRefElem, attributes: AttributeElem[] = [], { start, end }: Span): Port[] {
    const type = resolveTypeRef(written, this.#context);
    if (type.kind === 'struct' && type.structElem) {
      return type.structElem.members.flatMap((each) =>
        this.#ports(each.name.name, each.typeRef, each.attributes, each),
      );
    }
    if (type.kind === 'unknown') throw new NotUnderstood();
    const all = attributes.map((each) => each.attribute);
    const [kind = 'perspective', sampling = kind === 'flat' ? 'first' : 'center'] =
      all.find((each) => each.kind === '@interpolate')?.params.map((each) => each.name) ?? [];
    const builtin = all.find((each) => each.kind === '@builtin')?.param.name;
    const location = this.#number(attributes, 'location');
    return [
      {
        start,
        end,
        name,
        location,
        builtin,
        type: this.#dataType(type, written),
        interpolation: `${kind}, ${sampling}`,
      },
    ];
  }

  /** The declarations that a function refers to, at any distance, and what they sample and mention. */
  #reach(
    start: FnElem,
  ): { reached: AbstractElem[] } & Pick<EntryPoint, 'sampled' | 'members' | 'read' | 'written' | 'alwaysRead'> {
    const reached = new Set<AbstractElem>([start]);
    const sampled: Sampling[] = [];
    const members = new Set<string>();
    const access = new BufferAccess((element) => this.#bindings.get(this.#declarationOf(element) ?? element));
    const note = (element: AbstractElem): void => {
      const declaration = this.#declarationOf(element);
      if (declaration) reached.add(declaration);
      if (element.kind === 'component-member-expression') members.add(element.access.name);
      access.note(element);
      if (element.kind !== 'call-expression' || this.#declarationOf(element.function)) return;
      const given = element.arguments.map((argument) => this.#bindings.get(this.#declarationOf(argument) ?? argument));
      const [texture, sampler] = ['texture', 'sampler'].map((kind) =>
        given.find((each) => each?.resource.kind === kind),
      );
      if (texture && sampler) sampled.push({ texture, sampler, level: this.#levelOf(element, texture) });
    };
    for (const declaration of reached) visit(declaration, note);
    const { read, written, alwaysRead } = access;
    return { reached: [...reached], sampled, members, read, written, alwaysRead };
  }

  #entryPoint(element: FnElem): EntryPoint[] {
    const { start, attributes, name, params, returnType, returnAttributes, body } = element;
    const stage = STAGES.find((each) => hasAttribute(attributes, each));
    if (!stage) return [];
    const { reached, ...reach } = this.#reach(element);
    const returned = returnType && { start: (returnAttributes?.[0] ?? returnType).start, end: returnType.end };
    const entryPoint: EntryPoint = {
      start,
      end: body.start,
      name: name.ident.originalName,
      stage,
      inputs: params.flatMap((each) =>
        this.#ports(each.name.decl.ident.originalName, each.name.typeRef!, each.attributes, each),
      ),
      outputs: returned ? this.#ports('', returnType, returnAttributes, returned) : [],
      bindings: reached.flatMap((each) => this.#bindings.get(each) ?? []),
      overrides: reached.flatMap((each) => this.#overrides.get(each) ?? []),
      ...reach,
      workgroupSize: this.#workgroupSize(attributes),
    };
    return [entryPoint];
  }
}

/** Null for code that the parser refuses or fails on, as it may for a newer extension of WGSL or a forged report. */
export function reflect(code: string): WgslModule | null {
  try {
    const rootAst = parseSrcModule({ modulePath: 'package::main', debugFilePath: 'main.wgsl', src: code });
    if (rootAst.diagnostics.some(({ severity }) => severity === 'error')) return null;
    const { bindings } = bindIdents({ rootAst, resolver: { resolveModule: () => undefined }, accumulateUnbound: true });
    return new Reflector({ bindings }).module(rootAst.moduleElem.decls);
  } catch {
    return null;
  }
}
