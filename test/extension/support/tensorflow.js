// A worker. TensorFlow.js is loaded by relative URLs, as an application would.
importScripts(
  '../../../node_modules/@tensorflow/tfjs-core/dist/tf-core.min.js',
  '../../../node_modules/@tensorflow/tfjs-backend-webgpu/dist/tf-backend-webgpu.min.js',
);
const { tf } = self;

onmessage = async ({ data }) => {
  await tf.setBackend('webgpu');
  const weights = tf.tensor2d(
    Array.from({ length: 64 * 64 }, (_, i) => Math.sin(i)),
    [64, 64],
  );
  const hidden = tf.relu(tf.matMul(weights, weights));
  // The planted error: the buffer behind a tensor is destroyed while the tensor is still in use.
  if (data === 'plant') tf.backend().tensorMap.get(hidden.dataId).resource.destroy();
  const output = tf.softmax(tf.matMul(hidden, weights));
  postMessage({ backend: tf.getBackend(), numbers: [...(await output.data())] });
};
