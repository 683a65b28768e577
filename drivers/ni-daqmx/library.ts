import { InputError, MeasurementError, messageOf } from '../../src/errors.js';

/** The arguments of each function, whose name lacks the prefix DAQmx. All return an int32. */
const PROTOTYPES = {
  CreateTask: 'const char *, _Out_ void **',
  StartTask: 'void *',
  StopTask: 'void *',
  ClearTask: 'void *',
  TaskControl: 'void *, int32_t',
  GetErrorString: 'int32_t, void *, uint32_t',
  GetExtendedErrorInfo: 'void *, uint32_t',
  CreateAIVoltageChan:
    'void *, const char *, const char *, int32_t, double, double, int32_t, const char *',
  CreateAOVoltageChan: 'void *, const char *, const char *, double, double, int32_t, const char *',
  CfgSampClkTiming: 'void *, const char *, double, int32_t, int32_t, uint64_t',
  CfgOutputBuffer: 'void *, uint32_t',
  ReadAnalogF64: 'void *, int32_t, double, uint32_t, double *, uint32_t, int32_t *, void *',
  WriteAnalogF64: 'void *, int32_t, uint32_t, double, uint32_t, const double *, int32_t *, void *',
  GetSampClkRate: 'void *, double *',
  GetSampClkMaxRate: 'void *, double *',
  GetSampClkTimebaseRate: 'void *, double *',
  GetSampClkTerm: 'void *, void *, uint32_t',
  GetAIConvRate: 'void *, double *',
  GetAIMax: 'void *, const char *, double *',
  GetAIResolution: 'void *, const char *, double *',
  SetAICoupling: 'void *, const char *, int32_t',
  SetAOIdleOutputBehavior: 'void *, const char *, int32_t',
  SetWriteRegenMode: 'void *, int32_t',
  GetSysDevNames: 'void *, uint32_t',
  GetSysNIDAQMajorVersion: 'uint32_t *',
  GetDevProductType: 'const char *, void *, uint32_t',
  GetDevSerialNum: 'const char *, uint32_t *',
  GetDevIsSimulated: 'const char *, uint32_t *',
  GetDevAIVoltageRngs: 'const char *, double *, uint32_t',
  GetDevAOVoltageRngs: 'const char *, double *, uint32_t',
  GetDevAIMaxSingleChanRate: 'const char *, double *',
  GetDevAIMaxMultiChanRate: 'const char *, double *',
  GetDevAOMaxRate: 'const char *, double *',
  GetDevAOSampClkSupported: 'const char *, uint32_t *',
  GetDevAISimultaneousSamplingSupported: 'const char *, uint32_t *',
};

type Name = keyof typeof PROTOTYPES;
type NativeFunction = (...args: unknown[]) => number;

const LIBRARY_NAMES: Partial<Record<NodeJS.Platform, string[]>> = {
  win32: ['nicai_utf8.dll', 'nicaiu.dll'],
  linux: ['libnidaqmx.so.1', 'libnidaqmx.so'],
};
const ERROR_TEXT_BYTES = 2048;
/** Either means that the value grew between asking for its size and fetching it. */
const VALUE_GREW = [-200228, 200026];
const SIZING_TRIES = 5;

const REMEDIES: { codes: number[]; remedy: string; isInput?: true }[] = [
  {
    codes: [-200279, -200361, -200290, -200621, -200016, -200018],
    remedy:
      'The computer fell behind the board: close other programs, raise the option bufferS or lower maxSampleRateHz',
  },
  { codes: [-201003, -88709, -50405], remedy: "Check the board's cable and power" },
  { codes: [-200284, -200292], remedy: "The sample clock has stopped: check the board's cable" },
  { codes: [-50103, -89137], remedy: 'Close the other program that is using the board' },
  { codes: [-200081, -200019], remedy: 'Lower the option maxSampleRateHz', isInput: true },
  { codes: [-200220], remedy: 'See "fluxbench devices" for the names', isInput: true },
  { codes: [-200170], remedy: 'Number rig.channels within what the board has', isInput: true },
  { codes: [-200077], remedy: 'Check the option terminals against the board', isInput: true },
  {
    codes: [-89120, -89136],
    remedy: "Use a board whose inputs can run on its outputs' sample clock, such as an X Series",
    isInput: true,
  },
];

/** NI's C library. Its error text may be kept per thread, so every call is synchronous. */
export class Daqmx {
  /** NI's warnings so far, each once. */
  readonly warnings = new Set<string>();
  private readonly functions = new Map<Name, NativeFunction>();

  private constructor(
    private readonly library: { func(prototype: string): unknown },
    private readonly place: string,
  ) {}

  /** `place` is the device to name in messages. */
  static async load(place: string, path?: string): Promise<Daqmx> {
    const names = path === undefined ? LIBRARY_NAMES[process.platform] : [path];
    if (names === undefined) {
      throw new InputError('NI-DAQmx does not exist for this system. Use Windows or Linux.');
    }
    const { default: koffi } = await import('koffi').catch((error: unknown) => {
      throw new InputError(
        `The module koffi does not load (${messageOf(error).split('\n')[0]}). Install fluxbench again on this computer.`,
      );
    });
    for (const name of names) {
      try {
        return new Daqmx(koffi.load(name), place);
      } catch {
        continue;
      }
    }
    throw new InputError(
      `The NI-DAQmx library (${names.join(' or ')}) does not load. Install the NI-DAQmx driver from ni.com.`,
    );
  }

  call(name: Name, ...args: unknown[]): void {
    this.tolerating([], name, ...args);
  }

  /** Returns the error, instead of throwing it, where its code is one of `codes`. */
  tolerating(codes: readonly number[], name: Name, ...args: unknown[]): Error | undefined {
    const status = this.native(name)(...args);
    if (status > 0) {
      const text = this.textFrom((bytes) =>
        this.native('GetErrorString')(status, bytes, bytes.length),
      );
      this.warnings.add(`NI-DAQmx warning ${status} on ${this.place}: ${text}.`);
    }
    if (status >= 0) return undefined;
    const error = this.errorFor(status);
    if (codes.includes(status)) return error;
    throw error;
  }

  /** For clearing up, where one failure must not keep the next step from being tried. */
  attempt(name: Name, ...args: unknown[]): void {
    this.native(name)(...args);
  }

  float(name: Name, ...args: unknown[]): number {
    const value = new Float64Array(1);
    this.call(name, ...args, value);
    return value[0];
  }

  unsigned(name: Name, ...args: unknown[]): number {
    const value = new Uint32Array(1);
    this.call(name, ...args, value);
    return value[0];
  }

  text(name: Name, ...args: unknown[]): string {
    return textIn(this.sized((size) => Buffer.alloc(size), name, args));
  }

  floats(name: Name, ...args: unknown[]): Float64Array {
    return this.sized((size) => new Float64Array(size), name, args);
  }

  private sized<T>(allocate: (size: number) => T, name: Name, args: unknown[]): T {
    for (let tries = 1; ; tries++) {
      const size = this.native(name)(...args, null, 0);
      if (size < 0) throw this.errorFor(size);
      const value = allocate(size);
      const status = size === 0 ? 0 : this.native(name)(...args, value, size);
      if (VALUE_GREW.includes(status) && tries < SIZING_TRIES) continue;
      if (status < 0) throw this.errorFor(status);
      return value;
    }
  }

  private errorFor(status: number): Error {
    const text = this.textFrom((bytes) => this.native('GetExtendedErrorInfo')(bytes, bytes.length));
    const known = REMEDIES.find(({ codes }) => codes.includes(status));
    const message = `NI-DAQmx error ${status} on ${this.place}: "${text}". ${known?.remedy ?? "Run the board's self-test in NI's own software"}.`;
    return known?.isInput ? new InputError(message) : new MeasurementError(message);
  }

  /** NI's text on one line, without its closing lines that name the task and repeat the code. */
  private textFrom(fill: (bytes: Buffer) => void): string {
    const bytes = Buffer.alloc(ERROR_TEXT_BYTES);
    fill(bytes);
    return textIn(bytes)
      .replace(/^(Task Name|Status Code):.*$/gm, '')
      .replace(/\s+/g, ' ')
      .replace(/\.? ?$/, '');
  }

  /** Resolved on first use, because an older NI-DAQmx lacks some functions. */
  private native(name: Name): NativeFunction {
    let found = this.functions.get(name);
    try {
      found ??= this.library.func(
        `int32_t __stdcall DAQmx${name}(${PROTOTYPES[name]})`,
      ) as NativeFunction;
    } catch {
      throw new InputError(
        `The NI-DAQmx library has no function DAQmx${name}. Install a current NI-DAQmx driver from ni.com.`,
      );
    }
    this.functions.set(name, found);
    return found;
  }
}

function textIn(bytes: Buffer): string {
  return bytes.toString('utf8').split('\0')[0];
}
