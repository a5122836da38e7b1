import FFT from "fft.js";

/** Complex vectors hold their real and imaginary parts in turn. */
export type Interleaved = Float64Array;

export function isPowerOfTwo(n: number): boolean {
  return n >= 1 && (n & (n - 1)) === 0;
}

export function nextPowerOfTwo(n: number): number {
  return 2 ** Math.ceil(Math.log2(Math.max(n, 2)));
}

/** Circular convolution with a fixed kernel whose length is a power of two. It works in place. */
function convolver(kernel: Interleaved): (signal: Interleaved) => void {
  const fft = new FFT(kernel.length / 2);
  const response = new Float64Array(kernel.length);
  const spectrum = new Float64Array(kernel.length);
  fft.transform(response, kernel);
  return (signal) => {
    fft.transform(spectrum, signal);
    for (let i = 0; i < spectrum.length; i += 2) {
      const re = spectrum[i];
      const im = spectrum[i + 1];
      spectrum[i] = re * response[i] - im * response[i + 1];
      spectrum[i + 1] = im * response[i] + re * response[i + 1];
    }
    fft.inverseTransform(signal, spectrum);
  };
}

/** The discrete Fourier transform of any length. */
export function fourierTransform(n: number): (input: Interleaved, out: Interleaved) => void {
  if (n > 1 && isPowerOfTwo(n)) {
    const fft = new FFT(n);
    return (input, out) => fft.transform(out, input);
  }
  // Bluestein: X_k = conj(c_k) sum_j (x_j conj(c_j)) c_{k-j}, with the chirp c_k = exp(i pi k^2 / n).
  const size = nextPowerOfTwo(2 * n - 1);
  const padded = new Float64Array(2 * size);
  for (let k = 0; k < n; k++) {
    const angle = (Math.PI * ((k * k) % (2 * n))) / n;
    const mirror = (size - k) % size;
    padded[2 * k] = padded[2 * mirror] = Math.cos(angle);
    padded[2 * k + 1] = padded[2 * mirror + 1] = Math.sin(angle);
  }
  const chirp = padded.slice(0, 2 * n);
  const convolve = convolver(padded);
  const unchirp = (from: Interleaved, to: Interleaved): void => {
    for (let i = 0; i < 2 * n; i += 2) {
      to[i] = from[i] * chirp[i] + from[i + 1] * chirp[i + 1];
      to[i + 1] = from[i + 1] * chirp[i] - from[i] * chirp[i + 1];
    }
  };
  return (input, out) => {
    unchirp(input, padded.fill(0, 2 * n));
    convolve(padded);
    unchirp(padded, out);
  };
}
