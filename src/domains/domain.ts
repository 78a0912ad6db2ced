import type { Clue } from "../engine/clues.js";
import type { Span } from "../input/source.js";
import type { Unchecked } from "../model/account.js";
import type { Document, InputFile, Origin } from "../model/document.js";
import type { Location, Resource } from "../model/finding.js";
import type { Json, JsonObject, Path } from "../model/value.js";
import type { WaiverComment } from "./waiver-comment.js";

/** What is known about one kind of infrastructure. The rest of the program asks through this interface. */
export interface Domain {
  name: string;
  /** Whether `resourceAt` is the way to name the document's resources. It may be generous, since no verdict rests on it. */
  recognises(document: Document): boolean;
  /** What the document is, if it is surely this domain's. */
  identify(document: Pick<Document, "value" | "rowOf">): Infrastructure | undefined;
  /** What a file is, if its name alone makes it this domain's. */
  identifyFile?(path: string): Infrastructure | undefined;
  /** Archives that hold this domain's infrastructure, which only rendering can reach. */
  packages?: Packages;
  /** The formats of the files in which rules can find this domain's documents. */
  formats: readonly string[];
  /** Text that does not parse was meant for this domain if it matches this. */
  signs: RegExp;
  /** What rules would miss in a document, or in something that was meant to be one of this domain's. */
  gaps?(document: Document, context: GapContext): Gap[];
  /** The resource that the value at `path` belongs to. */
  resourceAt(document: Document, path: Path): Owner | undefined;
  /** The names of a document's resources, for documents that hold many. */
  resourceNames?(document: Document): string[] | undefined;
  /** The path of the resource that a message names. It is used when a rule's reads do not lead to one. */
  resourceInMessage?(document: Document, message: string): Path | undefined;
  /**
   * Sees every file before it is checked. It may unwrap the documents or add notices, and throws an `InputError` for a
   * file that would pass only because it is incomplete.
   */
  open?(file: InputFile): InputFile;
  /** What a resource means depends on those before and after it, so none can be taken out to see what a rule says then. */
  ordered?: boolean;
  fields?: FieldRoles;
  /** Picks the value at fault from what a rule read, for documents in which the general method does poorly. */
  offendingValue?(clues: readonly PlacedClue[]): PlacedClue | undefined;
  /** The waiver comments in a file of this domain's own syntax. Any other file has none. */
  comments?(file: InputFile): WaiverComment[];
  generated?: GeneratedDocuments;
  secrets?: SecretShapes;
}

export interface Infrastructure {
  /** Completes "no rule is for". */
  noun: string;
  /** How to get it checked, when adding a rule is not the way. */
  next?: string;
}

export interface GapContext {
  /** Some rules say that they are for this domain, so they rely on its usual shape. A user's own Rego never says so. */
  expected: boolean;
  /** The only rules that could read the document are the built-in ones, so what they lack is known. */
  onlyBuiltIn: boolean;
  /** The user named the file, as opposed to its folder. */
  named: boolean;
}

/** Part of a document that rules would pass without having read it. */
export interface Gap extends Pick<Unchecked, "code" | "reason" | "next"> {
  /** Absent when the gap is the whole file's. */
  path?: Path;
  /** The document is broken, which is an error. Otherwise it is sound, and the part is listed as unchecked. */
  broken?: boolean;
}

/** The resource that a part of a document belongs to. */
export interface Owner extends Resource {
  /** Where the resource starts in the document. */
  root: Path;
  /** The path among the resource's attributes as its source file has them. Only a generated document has one. */
  attribute?: Path | undefined;
  /** The values that `attribute` starts from. */
  attributes?: Json | undefined;
}

/** Something that a rule read, and the document that holds it. */
export interface PlacedClue extends Origin, Omit<Clue, "path"> {}

/** Patterns for a field's dotted path within its resource. They help to tell which value a finding is about. */
export interface FieldRoles {
  /** Rules pick their resources by these fields, so they are never the fault. */
  selecting: RegExp;
  /** These fields usually narrow a rule, or exempt a resource from it. */
  narrowing: RegExp;
  /** These fields name the resource, or repeat the keys of others, so a mention in a message says nothing. */
  naming?: RegExp;
}

export interface SourceFolder {
  cwd?: string | undefined;
  /** The folder that a generated document was made from. By default it is the document's own folder. */
  source?: string | undefined;
}

/** The line that a person would edit. */
export interface SourceLocation extends Location {
  /** Where the value itself is written, when that file was downloaded and so the location is what brought it in. */
  downloaded?: Location | undefined;
  /** The blocks that brought the resource in, such as module calls. A waiver comment on one covers the resource. */
  callers?: readonly Location[] | undefined;
}

/** For documents that a tool generates from source files, as a Terraform plan is generated from .tf files. */
export interface GeneratedDocuments {
  includes(document: Document): boolean;
  /** Whether a file has the name that people give such a document. */
  isNamedLikeOne(path: string): boolean;
  isSourceFile(path: string): boolean;
  /** Whether a waiver's resource pattern has the form of these documents' resource names. */
  isResourcePattern(pattern: string): boolean;
  /** Where a resource's attribute is written. */
  sourceOf(document: Document, owner: Owner, folder: SourceFolder): SourceLocation | undefined;
  /** Where a value that belongs to no resource is written, such as a provider's setting. */
  sourceOfSetting(document: Document, path: Path, folder: SourceFolder): SourceLocation | undefined;
  /** The waiver comments in the source files. Without findings, only those that might be unused are needed. */
  comments(document: Document, folder: SourceFolder, hasFindings: boolean): WaiverComment[];
}

/** Marks every scalar in `value` as a secret. `key` is the name that the value stands under. */
export type AddSecret = (value: Json | undefined, key: string) => void;

export interface SecretShapes {
  inValues?: {
    /** An object with one of these keys may hold secrets, and is given to `collect`. */
    keys: readonly string[];
    collect(object: JsonObject, key: string, add: AddSecret): void;
    /** An object with one of these keys, or under one of `namedUnder`, has a name that reports show anyway. */
    namedBy: readonly string[];
    namedUnder?: readonly string[];
    /** Regular expressions for JSON text. Text that matches none of them, and has no true mark, holds no secret. */
    signs: readonly string[];
    /** A regular expression for the ends of keys whose values mark secrets with `true`. */
    markKeys?: string;
  };
  /** The parts of a file's text to hide in code frames, beyond the values that are known to be secret. */
  inText?(text: string, documents: readonly Document[], add: (secret: string, key: string) => void): Span[];
}

export interface Packages extends Pick<Unchecked, "code" | "reason" | "next"> {
  /** Whether an absolute archive is one. `reason` and `next` are for a run that does not render it. */
  includes(archive: string): boolean;
  /** Whether one is rendered as a part of what lies around it, and so is no input of its own. */
  isNested(archive: string): boolean;
}
