import ts from 'typescript';
import { expect, it } from 'vitest';
import { REQUESTS } from '../../server/messages.js';
import { commandHelps } from '../support/cli.js';
import { needBuild, projectPath } from '../support/needs.js';

// Programs are written against what these files record. A line may be added, and none may go.
// `npm run interface` rewrites them.
const recordPath = (name: string) => projectPath(`test/release/interface/${name}.txt`);

it('the commands have the recorded arguments and flags', async () => {
  const lines = Object.entries(await commandHelps()).flatMap(([name, help]) => [
    /^Usage: (.*)/.exec(help)?.[1],
    ...[...help.matchAll(/^ {2}(?:-\w, )?(--[\w-]+(?: [<[]\S+)?)/gm)].map(
      ([, flag]) => `  ${name} ${flag}`,
    ),
  ]);
  await expect(`${lines.join('\n')}\n`).toMatchFileSnapshot(recordPath('commands'));
});

it("the app's requests have the recorded fields", async () => {
  const lines = Object.entries(REQUESTS).map(([type, { shape }]) => {
    const fields = Object.entries(shape).map(
      ([key, field]) => key + (field.safeParse(undefined).success ? '?' : ''),
    );
    return `${type} { ${fields.sort().join(', ')} }`;
  });
  await expect(`${lines.join('\n')}\n`).toMatchFileSnapshot(recordPath('requests'));
});

it('the library has the recorded exports, arguments and members', async (context) => {
  needBuild(context);
  const entry = projectPath('dist/index.d.ts');
  const program = ts.createProgram([entry], {
    module: ts.ModuleKind.NodeNext,
    strict: true,
    types: [],
  });
  const checker = program.getTypeChecker();
  const isOwn = (symbol: ts.Symbol) =>
    !symbol.declarations?.[0]?.getSourceFile().fileName.includes('/typescript/lib/');
  const membersOf = (type: ts.Type): string => {
    const whole = checker.getNonNullableType(type);
    const awaited = checker.getAwaitedType(whole) ?? whole;
    const names = awaited
      .getProperties()
      .filter(isOwn)
      .map(({ name, flags }) => name + (flags & ts.SymbolFlags.Optional ? '?' : ''));
    return names.length > 0 ? `{ ${names.sort().join(', ')} }` : checker.typeToString(awaited);
  };
  const lines = checker
    .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)))
    .sort((a, b) => a.name.localeCompare(b.name, 'en'))
    .flatMap((alias) => {
      const symbol = checker.getAliasedSymbol(alias);
      if (!(symbol.flags & ts.SymbolFlags.Function))
        return `${alias.name}: ${membersOf(checker.getDeclaredTypeOfSymbol(symbol))}`;
      const [signature] = checker.getTypeOfSymbol(symbol).getCallSignatures();
      return [
        `${alias.name}()`,
        ...signature.parameters.map((parameter, i) => {
          const isOptional = checker.isOptionalParameter(
            parameter.valueDeclaration as ts.ParameterDeclaration,
          );
          return `  ${i + 1}${isOptional ? '?' : ''}: ${membersOf(checker.getTypeOfSymbol(parameter))}`;
        }),
        `  returns ${membersOf(signature.getReturnType())}`,
      ];
    });
  await expect(`${lines.join('\n')}\n`).toMatchFileSnapshot(recordPath('library'));
});
