import type { ErrorFilter } from '../../report/types';

/** Picks the wrapper; see `wrappers/install.ts`. */
export type Role =
  | 'plain'
  | 'request-adapter'
  | 'request-device'
  | 'push-scope'
  | 'pop-scope'
  | 'guarded'
  | 'shader'
  | 'bind-group'
  | 'get-layout'
  | 'configure'
  | 'current-texture'
  | 'map-async'
  | 'destroy-device'
  | 'write-buffer'
  | 'submit'
  | 'create-encoder'
  | 'command'
  | 'finish';

/**
 * What a call does to the object that it is made on (a submit: to its arguments), or how a command moves its encoder.
 */
export type Effect =
  | 'destroy'
  | 'map'
  | 'range'
  | 'unmap'
  | 'submit'
  | 'configure'
  | 'unconfigure'
  | 'consume'
  | 'finish'
  | 'begin'
  | 'end'
  | 'push'
  | 'pop'
  | 'open-query'
  | 'close-query'
  | 'reset';

/** A piece of pass state. */
export type Slot = 'pipeline' | 'bind group' | 'vertex buffer' | 'index buffer' | 'immediates';

export interface MethodSpec {
  role: Role;
  /** The interface of the result. */
  creates?: string;
  /** Our own scopes around the call; just `validation` unless given. */
  filters?: readonly ErrorFilter[];
  effect?: Effect;
  /** Pages rarely call it in every frame, so its stacks have a budget of their own. */
  cold?: true;
  /** Light mode wraps it, which costs little since pages do not call it in every frame. */
  light?: true;
  /** The state that a command sets, with `indexed` when its first argument picks one of several. */
  sets?: Slot;
  indexed?: true;
  /** The state that a draw or dispatch depends on. */
  reads?: readonly Slot[];
  /**
   * `patterns/` can sum up all that the verdict on a call depends on, so a repeat may go without scopes: always, or once
   * the method is called many times a frame.
   */
  repeats?: 'always' | 'when-frequent';
}

type MethodsOf<T> = { [K in keyof T as T[K] extends (...args: never[]) => unknown ? K : never]-?: MethodSpec };

/** Typed so that a method added to `@webgpu/types` fails the type check until it has a row. */
interface Table {
  GPU: MethodsOf<GPU>;
  GPUAdapter: MethodsOf<GPUAdapter>;
  GPUDevice: MethodsOf<Omit<GPUDevice, keyof EventTarget>>;
  GPUQueue: MethodsOf<GPUQueue>;
  GPUBuffer: MethodsOf<GPUBuffer>;
  GPUTexture: MethodsOf<GPUTexture>;
  GPUQuerySet: MethodsOf<GPUQuerySet>;
  GPUShaderModule: MethodsOf<GPUShaderModule>;
  GPUComputePipeline: MethodsOf<GPUComputePipeline>;
  GPURenderPipeline: MethodsOf<GPURenderPipeline>;
  GPUCanvasContext: MethodsOf<GPUCanvasContext>;
  GPUCommandEncoder: MethodsOf<GPUCommandEncoder>;
  GPUComputePassEncoder: MethodsOf<GPUComputePassEncoder>;
  GPURenderPassEncoder: MethodsOf<GPURenderPassEncoder>;
  GPURenderBundleEncoder: MethodsOf<GPURenderBundleEncoder>;
}

export type Owner = keyof Table;

export const ENCODERS: readonly string[] = [
  'GPUCommandEncoder',
  'GPUComputePassEncoder',
  'GPURenderPassEncoder',
  'GPURenderBundleEncoder',
];

/** What differs between WebGPU's methods. Their parameters come from the IDL. */
export function methodTable(): Table {
  const plain: MethodSpec = { role: 'plain' };
  const guarded: MethodSpec = { role: 'guarded' };
  const command: MethodSpec = { role: 'command' };
  const repeats = 'when-frequent';
  const destroy: MethodSpec = { ...guarded, effect: 'destroy', cold: true, repeats };
  const create = (creates: string): MethodSpec => ({ ...guarded, creates, cold: true, repeats });
  const allocate = (type: string): MethodSpec => ({ ...create(type), filters: ['validation', 'out-of-memory'] });
  const compile = (type: string): MethodSpec => ({ ...create(type), light: true, filters: ['validation', 'internal'] });
  const compileAsync = (type: string): MethodSpec => ({ ...compile(type), filters: [], repeats: undefined });
  const pipeline = {
    getBindGroupLayout: { role: 'get-layout', creates: 'GPUBindGroupLayout', repeats: 'always' },
  } as const;

  const dispatch: MethodSpec = { ...command, reads: ['pipeline', 'bind group', 'immediates'] };
  const draw: MethodSpec = { ...command, reads: [...dispatch.reads!, 'vertex buffer'] };
  const drawIndexed: MethodSpec = { ...command, reads: [...draw.reads!, 'index buffer'] };
  const debugCommands = {
    pushDebugGroup: { ...command, effect: 'push' },
    popDebugGroup: { ...command, effect: 'pop' },
    insertDebugMarker: command,
  } as const;
  const bindingCommands = {
    ...debugCommands,
    setPipeline: { ...command, sets: 'pipeline' },
    setBindGroup: { ...command, sets: 'bind group', indexed: true },
    setImmediates: { ...command, sets: 'immediates' },
  } as const;
  const renderCommands = {
    ...bindingCommands,
    setIndexBuffer: { ...command, sets: 'index buffer' },
    setVertexBuffer: { ...command, sets: 'vertex buffer', indexed: true },
    draw,
    drawIndirect: draw,
    drawIndexed,
    drawIndexedIndirect: drawIndexed,
  } as const;
  const end: MethodSpec = { ...command, effect: 'end' };

  return {
    GPU: { requestAdapter: { role: 'request-adapter', creates: 'GPUAdapter' }, getPreferredCanvasFormat: plain },
    GPUAdapter: { requestDevice: { role: 'request-device', creates: 'GPUDevice', effect: 'consume' } },
    GPUDevice: {
      destroy: { ...destroy, role: 'destroy-device', light: true, filters: [], repeats: undefined },
      createBuffer: allocate('GPUBuffer'),
      createTexture: allocate('GPUTexture'),
      createQuerySet: allocate('GPUQuerySet'),
      createSampler: create('GPUSampler'),
      importExternalTexture: { ...guarded, creates: 'GPUExternalTexture' },
      createBindGroupLayout: { ...create('GPUBindGroupLayout'), light: true },
      createPipelineLayout: { ...create('GPUPipelineLayout'), light: true },
      createBindGroup: { role: 'bind-group', creates: 'GPUBindGroup', repeats: 'always' },
      createShaderModule: { ...compile('GPUShaderModule'), role: 'shader' },
      createComputePipeline: compile('GPUComputePipeline'),
      createRenderPipeline: compile('GPURenderPipeline'),
      createComputePipelineAsync: compileAsync('GPUComputePipeline'),
      createRenderPipelineAsync: compileAsync('GPURenderPipeline'),
      createCommandEncoder: { role: 'create-encoder', creates: 'GPUCommandEncoder', filters: [] },
      createRenderBundleEncoder: { role: 'create-encoder', creates: 'GPURenderBundleEncoder', repeats },
      pushErrorScope: { role: 'push-scope' },
      popErrorScope: { role: 'pop-scope' },
    },
    GPUQueue: {
      submit: { role: 'submit', effect: 'submit', repeats },
      writeBuffer: { role: 'write-buffer' },
      writeTexture: { ...guarded, repeats },
      copyExternalImageToTexture: { ...guarded, repeats },
      onSubmittedWorkDone: { ...guarded, filters: [] },
    },
    GPUBuffer: {
      mapAsync: { role: 'map-async', effect: 'map', cold: true, repeats },
      getMappedRange: { ...guarded, effect: 'range', cold: true, filters: [] },
      unmap: { ...guarded, effect: 'unmap', cold: true, repeats },
      destroy,
    },
    GPUTexture: { createView: { ...guarded, creates: 'GPUTextureView', repeats }, destroy },
    GPUQuerySet: { destroy },
    GPUShaderModule: { getCompilationInfo: { ...guarded, filters: [] } },
    GPUComputePipeline: pipeline,
    GPURenderPipeline: pipeline,
    GPUCanvasContext: {
      configure: { role: 'configure', effect: 'configure', cold: true, light: true },
      unconfigure: { ...guarded, effect: 'unconfigure', cold: true, light: true, filters: [] },
      getConfiguration: plain,
      getCurrentTexture: { role: 'current-texture', creates: 'GPUTexture', repeats },
    },
    GPUCommandEncoder: {
      ...debugCommands,
      beginRenderPass: { ...command, effect: 'begin', creates: 'GPURenderPassEncoder' },
      beginComputePass: { ...command, effect: 'begin', creates: 'GPUComputePassEncoder' },
      copyBufferToBuffer: command,
      copyBufferToTexture: command,
      copyTextureToBuffer: command,
      copyTextureToTexture: command,
      clearBuffer: command,
      resolveQuerySet: command,
      finish: { role: 'finish', effect: 'finish', creates: 'GPUCommandBuffer', repeats },
    },
    GPUComputePassEncoder: {
      ...bindingCommands,
      dispatchWorkgroups: dispatch,
      dispatchWorkgroupsIndirect: dispatch,
      end,
    },
    GPURenderPassEncoder: {
      ...renderCommands,
      setViewport: command,
      setScissorRect: command,
      setBlendConstant: command,
      setStencilReference: command,
      beginOcclusionQuery: { ...command, effect: 'open-query' },
      endOcclusionQuery: { ...command, effect: 'close-query' },
      executeBundles: { ...command, effect: 'reset' },
      end,
    },
    GPURenderBundleEncoder: {
      ...renderCommands,
      finish: { role: 'finish', effect: 'finish', creates: 'GPURenderBundle', repeats },
    },
  };
}

/** Interfaces without methods, whose objects we still name. */
export const PASSIVE_TYPES: readonly string[] = [
  'GPUTextureView',
  'GPUExternalTexture',
  'GPUSampler',
  'GPUBindGroupLayout',
  'GPUPipelineLayout',
  'GPUBindGroup',
  'GPUCommandBuffer',
  'GPURenderBundle',
];
