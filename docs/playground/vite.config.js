import { vite as pariter } from 'pariter/plugin';

export default {
  // The playground uses the checkout's own build of pariter, which is not under node_modules.
  plugins: [pariter({ exclude: [/\/dist\/web\//] })],
  server: {
    // Optional: with these headers, threads share one cursor instead of asking by message.
    headers: {
      'Cross-Origin-Opener-Policy': 'same-origin',
      'Cross-Origin-Embedder-Policy': 'require-corp',
    },
  },
};
