import type { VNode } from 'preact';
import type { Draft } from '../../../server/messages.js';
import { settingText } from '../controls/numbers.js';
import { labelOf } from '../forms/labels.js';
import { numberAt } from '../forms/paths.js';
import { type Channel, circuitOf } from './channels.js';
import { Block, Coil, Ground, Junction } from './symbols.js';

const X = { port: 58, gain: 104, middle: 176, fixture: 250, coil: 272, name: 286, end: 390 };
const Y = { first: 34, shunt: 28, drive: 76, coil: 29 };

/** What stands where the specimen was. In the other wirings the leads are off the fixture. */
const FIXTURE_TITLES: Record<string, string | undefined> = {
  specimen: 'Fixture with specimen',
  'empty-fixture': 'Fixture, empty',
  solenoid: 'Solenoid, H coil inside',
  'reference-resistor': 'Reference resistor',
};
const OFF_FIXTURE = ['short', 'loop-back', 'reference-voltage'];

interface Row {
  channel: Channel;
  y: number;
}

interface Layout {
  drives: [drive: Row, current: Row][];
  coils: Row[];
}

/** The test's own channels, wired for a measurement or for a step of a calibration. */
export function Wiring({ test, wiring = 'specimen' }: { test: Draft; wiring?: string }): VNode {
  const circuit = circuitOf(test);
  const drives = circuit.drives.map(([drive, current], i): [Row, Row] => [
    { channel: drive, y: Y.first + i * Y.drive },
    { channel: current, y: Y.first + i * Y.drive + Y.shunt },
  ]);
  const firstCoilY = Y.first + drives.length * Y.drive - 8;
  const coils = circuit.coils.map((channel, i) => ({ channel, y: firstCoilY + i * Y.coil }));
  const height = firstCoilY + coils.length * Y.coil + 2;
  const inputs = [...drives.map(([, current]) => current), ...coils];
  const amplifierGain = numberAt(test, ['rig', 'amplifier', 'gain']);
  return (
    <svg
      class="drawing"
      viewBox={`0 0 ${X.end + 2} ${height + 2}`}
      role="img"
      aria-label={`Wiring: ${wiring}`}
    >
      <rect class="case" x={1} y={1} width={X.port - 1} height={height} rx={4} />
      <text class="title" x={X.port / 2} y={15} text-anchor="middle">
        DAQ
      </text>
      {OFF_FIXTURE.includes(wiring) ? (
        <OffFixture wiring={wiring} source={drives.at(0)?.[0]} inputs={inputs} />
      ) : (
        <OnFixture {...{ wiring, drives, coils, height, amplifierGain }} />
      )}
      {drives.map(([row]) => (
        <Port key={row.channel.key} {...row} side="Out" />
      ))}
      {inputs.map((row) => (
        <Port key={row.channel.key} {...row} side="In" />
      ))}
    </svg>
  );
}

function Port({ channel: { port, gain = 1 }, y, side }: Row & { side: string }): VNode {
  return (
    <>
      <text x={X.port - 8} y={y + 3.5} text-anchor="end">
        {side} {port ?? '?'}
      </text>
      <circle class="part" cx={X.port} cy={y} r={3.5} />
      {gain !== 1 && <Block x={X.gain} y={y} width={42} text={`×${settingText(gain, 3)}`} />}
    </>
  );
}

function OnFixture(
  props: Layout & { wiring: string; height: number; amplifierGain?: number },
): VNode {
  const { wiring, drives, coils, height, amplifierGain } = props;
  const isResistor = wiring === 'reference-resistor';
  const isUsed = ({ channel }: Row, i: number): boolean =>
    isResistor ? i === 0 : wiring !== 'solenoid' || /hcoil/i.test(channel.key);
  return (
    <>
      <rect class="case" x={X.fixture} y={1} width={X.end - X.fixture} height={height} rx={4} />
      <text class="title" x={(X.fixture + X.end) / 2} y={15} text-anchor="middle">
        {FIXTURE_TITLES[wiring] ?? wiring}
      </text>
      {drives.map(([{ channel, y }, current], i) => (
        <g key={channel.key}>
          <path
            class="wire driven"
            d={`M${X.port} ${y}H${X.coil}M${X.coil} ${current.y}H${X.middle}v18`}
          />
          <path class="wire" d={`M${X.port} ${current.y}H${X.middle}`} />
          <path class="part" d={`M${X.middle - 17} ${y - 15}l40 15l-40 15z`} />
          <text x={X.middle - 15} y={y + 3.5}>
            ×{settingText(amplifierGain, 3)}
          </text>
          <text class="soft" x={X.middle - 22} y={y - 5} text-anchor="end">
            Amplifier
          </text>
          <Junction x={X.middle} y={current.y} />
          <rect class="part" x={X.middle - 4} y={current.y + 5} width={8} height={14} />
          <Ground x={X.middle} y={current.y + 19} />
          <text x={X.middle + 10} y={current.y + 16}>
            {settingText(current.channel.shuntOhm, 3)} Ω shunt
          </text>
          {isResistor && i === 0 ? (
            <>
              <path class="wire driven" d={`M${X.coil} ${y}V${current.y}`} />
              <rect class="part" x={X.coil - 5} y={y + 5} width={10} height={Y.shunt - 10} />
            </>
          ) : (
            <>
              <Coil x={X.coil} y={y} length={Y.shunt} role="primary" />
              <text x={X.name} y={y + Y.shunt / 2 + 3.5}>
                {wiring === 'solenoid' && i === 0
                  ? 'Solenoid'
                  : channel.key.replace('drive', 'Primary ')}
              </text>
            </>
          )}
        </g>
      ))}
      {coils.filter(isUsed).map(({ channel, y }) =>
        isResistor ? (
          <g key={channel.key}>
            <path
              class="wire"
              d={`M${X.port} ${y}H${X.coil + 44}V${Y.first}H${X.coil}M${X.coil} ${Y.first + Y.shunt}h22V${y - 7}H${X.port}`}
            />
            <text class="soft" x={X.port + 8} y={y - 10}>
              −
            </text>
            <text class="soft" x={X.port + 8} y={y + 11}>
              +
            </text>
            <text x={X.fixture + 8} y={y + 16}>
              Potential terminals
            </text>
          </g>
        ) : (
          <g key={channel.key}>
            <path class="wire" d={`M${X.port} ${y}H${X.coil}`} />
            <Coil x={X.coil} y={y} length={14} role="secondary" />
            <Ground x={X.coil} y={y + 14} />
            <text x={X.name} y={y + 10.5}>
              {labelOf(channel.key).label}
            </text>
          </g>
        ),
      )}
    </>
  );
}

function OffFixture({
  wiring,
  source,
  inputs,
}: {
  wiring: string;
  source?: Row;
  inputs: Row[];
}): VNode {
  const top = source?.y ?? Y.first;
  const bus = X.coil;
  return (
    <>
      <text class="title" x={X.end} y={15} text-anchor="end">
        Amplifier off
      </text>
      {wiring !== 'short' && (
        <path class="wire driven" d={`M${bus} ${top}V${inputs.at(-1)?.y ?? top}`} />
      )}
      {wiring === 'loop-back' && (
        <>
          <path class="wire driven" d={`M${X.port} ${top}H${bus}`} />
          <Block x={X.middle} y={top} width={80} text="RC low-pass" />
        </>
      )}
      {wiring === 'reference-voltage' && <Block x={bus} y={top} width={84} text="DC reference" />}
      {inputs.map(({ channel, y }) => (
        <g key={channel.key}>
          <path class="wire" d={`M${X.port} ${y}H${bus}`} />
          {wiring === 'short' ? <Ground x={bus} y={y} /> : <Junction x={bus} y={y} />}
          <text x={X.name} y={y + 3.5}>
            {labelOf(channel.key, true).label} leads
          </text>
        </g>
      ))}
    </>
  );
}
