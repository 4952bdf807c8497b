import { join, relative } from "node:path";
import ts from "typescript";
import { type Package, ROOT } from "./workspace.ts";

const printer = ts.createPrinter({ removeComments: true });

function entriesOf({ name, folder, exports = {} }: Package): [string, string][] {
  const offered = Object.entries(exports).filter(([path]) => path !== "./internal");
  return offered.map(([path, target]) => {
    const file = typeof target === "string" ? target : target.default;
    return [name + path.slice(1), join(folder, file.replace(/\.js$/, ".d.ts"))];
  });
}

function printed(declaration: ts.Declaration): string {
  const text = printer.printNode(ts.EmitHint.Unspecified, declaration, declaration.getSourceFile());
  return text.replace(/^(export |declare )+/, "").replace(/^ *(private |#private).*\n/gm, "");
}

/** What a package exports under each of its paths, and then every declaration of its own that those lead to. */
export function interfaces(packages: readonly Package[]): Map<Package, string> {
  const files = packages.flatMap(entriesOf).map(([, file]) => file);
  const program = ts.createProgram(files, { module: ts.ModuleKind.NodeNext, skipLibCheck: true, types: [] });
  const checker = program.getTypeChecker();
  const reached = new Set<ts.Declaration>();

  const reach = (symbol: ts.Symbol | undefined): void => {
    const target = symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
    for (const declaration of target?.declarations ?? []) {
      const isTopLevel = ts.isVariableDeclaration(declaration) || ts.isSourceFile(declaration.parent ?? declaration);
      const isOurs = !relative(ROOT, declaration.getSourceFile().fileName).includes("node_modules");
      if (!isTopLevel || !isOurs || ts.isSourceFile(declaration) || reached.has(declaration)) continue;
      reached.add(declaration);
      const visit = (node: ts.Node): void =>
        ts.isIdentifier(node) ? reach(checker.getSymbolAtLocation(node)) : node.forEachChild(visit);
      visit(declaration);
    }
  };

  const heads = packages.map((member) =>
    entriesOf(member).map(([path, file]) => {
      const symbols = checker.getExportsOfModule(
        checker.getSymbolAtLocation(program.getSourceFile(file) as ts.Node) as ts.Symbol,
      );
      symbols.forEach(reach);
      return `${path}: ${symbols
        .map(({ name }) => name)
        .sort()
        .join(", ")}`;
    }),
  );
  return new Map(
    packages.map((member, k) => {
      const own = [...reached].filter(
        (found) => !relative(member.folder, found.getSourceFile().fileName).startsWith(".."),
      );
      return [member, `${[...heads[k], ...own.map(printed).sort()].join("\n\n")}\n`];
    }),
  );
}
