import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { TestContext } from 'vitest';

export function projectPath(relative: string): string {
  return fileURLToPath(new URL(`../../${relative}`, import.meta.url));
}

/** Skip the test where something that it needs is absent. Under CI that is a failure. */
export function need(context: TestContext, isPresent: boolean, reason: string): void {
  if (isPresent) return;
  if (process.env.CI) throw new Error(`${reason}, and CI may not skip a test.`);
  context.skip(reason);
}

/** The path of reference data that may not be copied into the project. */
export function needShared(context: TestContext, relative: string): string {
  const path = projectPath(`../shared/${relative}`);
  need(context, existsSync(path), `../shared/${relative} is absent`);
  return path;
}

export function needProgram(context: TestContext, program: string, debianPackage = program): void {
  const isPresent = spawnSync(program, ['--version']).error === undefined;
  need(context, isPresent, `${program} is not installed (Debian package ${debianPackage})`);
}

export function needBuild(context: TestContext): void {
  need(
    context,
    existsSync(projectPath('dist/index.js')),
    'the package is not built (npm run build)',
  );
}
