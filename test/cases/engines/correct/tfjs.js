// A correct program that uses many of TensorFlow.js's kernels. With `?m=nan` its input has a NaN.
import * as tf from '@tensorflow/tfjs-core';
import '@tensorflow/tfjs-backend-webgpu';
import { m, canvas, checker } from '../common.js';

tf.env().set('WEBGPU_CPU_FORWARD', false);
tf.env().set('WEBGPU_MATMUL_PROGRAM_TYPE', 2);
await tf.setBackend('webgpu');
for (let round = 0; round < 2; round++) {
  const results = tf.tidy(() => {
    const image = tf.div(tf.cast(tf.tensor4d(Int32Array.from(checker()), [1, 8, 8, 4]), 'float32'), 255);
    const row = tf.tensor1d([3, 1, m === 'nan' ? NaN : 4, 1, 5, -Infinity]);
    const pooled = tf.maxPool(tf.depthwiseConv2d(image, tf.ones([3, 3, 4, 1]), 1, 'same'), 2, 2, 'same');
    const flat = tf.reshape(tf.image.resizeBilinear(tf.pad(pooled, [[0, 0], [1, 1], [1, 1], [0, 0]], -Infinity), [3, 3]), [6, 6]);
    return [
      tf.softmax(tf.matMul(tf.clipByValue(flat, 0, Infinity), tf.eye(6))),
      tf.argMax(tf.mul(row, 2)),
      tf.gather(tf.transpose(image, [3, 1, 2, 0]), tf.tensor1d([2, 0], 'int32')),
      tf.where(tf.greater(row, 2), row, tf.fill([6], 7)),
      tf.concat([tf.slice(tf.oneHot(tf.tensor1d([1, 2], 'int32'), 3), [0, 1], [2, 2]), tf.fill([2, 2], 5, 'int32')]),
      tf.cumsum(tf.leakyRelu(tf.sum(image, [1, 2]), 0.1)),
      tf.scatterND(tf.tensor2d([[1], [3]], [2, 1], 'int32'), tf.tensor1d([9, 10]), [6]),
      tf.topk(row, 2).values,
    ];
  });
  await Promise.all(results.map((each) => each.data()));
  tf.dispose(results);
}
canvas.remove();
window.done = true;
