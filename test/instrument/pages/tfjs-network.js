// Both scripts add to the global `tf`.
import '/node_modules/@tensorflow/tfjs-core/dist/tf-core.es2017.js';
import '/node_modules/@tensorflow/tfjs-backend-webgpu/dist/tf-backend-webgpu.es2017.js';

const { tf } = globalThis;
const WIDTH = 4;

/**
 * A network of small layers on TensorFlow.js's WebGPU backend. Each layer is three kernels: matMul, add and relu.
 * `frame` runs it and starts to read the output back. Call `afterWait` once its promise has resolved.
 */
export async function createNetwork({ layers }) {
  // The backend would otherwise compute with tensors this small on the CPU.
  tf.env().set('WEBGPU_CPU_FORWARD', false);
  // This picks the shader for small outputs. The default one at this size costs a software adapter 0.7 s a frame.
  tf.env().set('WEBGPU_MATMUL_PROGRAM_TYPE', 2);
  if (!(await tf.setBackend('webgpu'))) throw new Error('TensorFlow.js could not start its WebGPU backend.');

  // Each layer adds 1, so the output shows whether all of them ran.
  const input = tf.zeros([WIDTH, WIDTH]);
  const parameters = Array.from({ length: layers }, () => ({ weights: tf.eye(WIDTH), bias: tf.ones([WIDTH]) }));
  const applyLayer = (values, { weights, bias }) => tf.relu(tf.add(tf.matMul(values, weights), bias));
  let output, numbers;

  async function frame() {
    output = tf.tidy(() => parameters.reduce(applyLayer, input));
    numbers = await output.data();
  }

  function afterWait() {
    output.dispose();
    if (numbers[0] !== layers) throw new Error(`TensorFlow.js computed ${numbers[0]} instead of ${layers}.`);
  }
  return { device: tf.backend().device, frame, afterWait };
}
