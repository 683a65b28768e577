export type EngineState = 'idle' | 'running' | 'pausing' | 'paused' | 'stopping' | 'ended';
export type Trigger = 'start' | 'pause' | 'continue' | 'rested' | 'stop' | 'safe';

/**
 * Every change of state that the engine can make. Outputs are live only while running and pausing,
 * and the only way to the end leads through stopping, which sets them to zero.
 */
const TRANSITIONS: Record<EngineState, Partial<Record<Trigger, EngineState>>> = {
  idle: { start: 'running' },
  running: { pause: 'pausing', stop: 'stopping' },
  pausing: { rested: 'paused', continue: 'running', stop: 'stopping' },
  paused: { continue: 'running', stop: 'stopping' },
  stopping: { safe: 'ended' },
  ended: {},
};

/** Undefined where the trigger has no meaning in that state. */
export function stateAfter(state: EngineState, trigger: Trigger): EngineState | undefined {
  return TRANSITIONS[state][trigger];
}
