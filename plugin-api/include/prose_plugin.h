/* The interface between prose and a plugin in C, or in any language that can export C symbols.
 *
 * Build:  cc -shared -fPIC -I plugin-api/include plugin.c -o plugin.so
 * Run:    prose check --plugin plugin.so          (prose 1.1 or later)
 *
 * docs/abi.md explains the calls and their JSON. Nothing in this file ever changes: later versions
 * only add numbers and services, so be ready for kinds and fields that are not listed here.
 *
 * Text is UTF-8, and does not end in a zero byte. Offsets count bytes of ProseFile.text, and each
 * range excludes its end. An empty text or array may have a null pointer. The host copies what it
 * is given before it returns, and what it lends is valid until the plugin's function returns.
 */
#ifndef PROSE_PLUGIN_H
#define PROSE_PLUGIN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define PROSE_ABI_VERSION 1u

/* The parent of the root node, and any other missing index. */
#define PROSE_ABI_NONE UINT32_MAX

typedef struct ProseText {
    const char *data;
    size_t length;
} ProseText;

typedef struct ProseIndexes {
    const uint32_t *data;
    size_t length;
} ProseIndexes;

/* A place for one text. If you write twice, the second text replaces the first. */
typedef struct ProseWriter {
    void *context;
    void (*write)(void *context, ProseText text);
} ProseWriter;

/* ---- The file ---- */

typedef struct ProseNode {
    uint16_t kind;   /* PROSE_KIND_... */
    uint8_t field;   /* PROSE_FIELD_...: the parent's field that holds this node */
    uint8_t tag;     /* PROSE_TAG_..., PROSE_OPERATOR_... or PROSE_CONTEXT_..., by kind */
    uint32_t start;
    uint32_t end;
    uint32_t parent; /* an index, or PROSE_ABI_NONE */
    uint32_t after;  /* the index after the last descendant, and so of the next sibling */
} ProseNode;

typedef struct ProseNodes {
    const ProseNode *data;
    size_t length;
} ProseNodes;

/* The decoded value of a string, or the normal form of a name, as a range of value_bytes. */
typedef struct ProseValue {
    uint32_t node;
    uint32_t start;
    uint32_t end;
} ProseValue;

typedef struct ProseValues {
    const ProseValue *data;
    size_t length;
} ProseValues;

typedef struct ProseFile {
    const void *handle;       /* what the services take to know the file */
    ProseText text;           /* the source, decoded, without a byte-order mark */
    ProseText path;           /* from the project's root, with / between its parts */
    ProseText module;         /* the dotted module name; may be empty */
    ProseNodes nodes;         /* the tree in pre-order, with children in source order */
    ProseIndexes by_kind;     /* all nodes, sorted by kind: see prose_nodes_of_kind */
    ProseIndexes kind_starts; /* where each kind starts in by_kind */
    ProseValues values;       /* those that differ from their source text, sorted by node */
    ProseText value_bytes;    /* not UTF-8 where it holds the value of a bytes literal */
} ProseFile;

/* ---- Findings ---- */

typedef struct ProseEdit {
    uint32_t start;
    uint32_t end;
    ProseText content; /* replaces the text from start to end */
} ProseEdit;

typedef struct ProseEdits {
    const ProseEdit *data;
    size_t length;
} ProseEdits;

/* In ProseFinding.flags: the fix does not change what the program does. */
#define PROSE_FINDING_SAFE 1u

typedef struct ProseFinding {
    uint32_t start;
    uint32_t end;
    uint32_t flags;
    ProseText message;
    ProseEdits edits; /* the fix, applied whole or not at all; may be empty */
} ProseFinding;

/* Takes what the rules find. Call it from one thread at a time. */
typedef struct ProseSink {
    void *context;
    /* Announces a rule before it runs. What follows belongs to that rule. */
    void (*begin)(void *context, uint32_t rule);
    void (*report)(void *context, const ProseFinding *finding);
    /* Says why the rule could not finish. Its findings for this file are dropped. */
    void (*fail)(void *context, ProseText message);
} ProseSink;

/* ---- Services. Each `file` argument is a ProseFile.handle. ---- */

typedef struct ProseServices {
    /* The table of a service, valid for ever, or null if this host lacks it. */
    const void *(*get)(uint32_t id);
} ProseServices;

#define PROSE_SERVICE_TEXT 1u  /* ProseTextService */
#define PROSE_SERVICE_PARSE 2u /* ProseParseService */
#define PROSE_SERVICE_NAMES 3u /* ProseNamesService */
#define PROSE_SERVICE_INDEX 4u /* ProseIndexService */
#define PROSE_SERVICE_NOTES 5u /* ProseNotesService */

typedef struct ProseToken {
    uint32_t kind; /* PROSE_TOKEN_KIND_... */
    uint32_t start;
    uint32_t end;
} ProseToken;

typedef struct ProseTokens {
    const ProseToken *data;
    size_t length;
} ProseTokens;

typedef struct ProseTextService {
    /* All tokens in source order, comments included. */
    ProseTokens (*tokens)(const void *file);
    /* The offset of each line. After a final line break there is one more, empty line. */
    ProseIndexes (*line_starts)(const void *file);
} ProseTextService;

typedef struct ProseParsed {
    const ProseFile *file; /* null once a syntax error has been written */
    uint32_t error_offset;
} ProseParsed;

typedef struct ProseParseService {
    /* Parses code as a module. The file lives until its handle is given to release. */
    ProseParsed (*parse)(ProseText code, const ProseWriter *error);
    void (*release)(const void *file);
} ProseParseService;

typedef struct ProseScope {
    uint32_t kind;   /* PROSE_SCOPE_KIND_... */
    uint32_t node;   /* the node that opens it */
    uint32_t parent; /* the scope around it, or PROSE_ABI_NONE */
} ProseScope;

typedef struct ProseScopes {
    const ProseScope *data;
    size_t length;
} ProseScopes;

/* One name of one scope, with a range of ProseNames.bindings. */
typedef struct ProseVariable {
    uint32_t scope;
    uint32_t start;
    uint32_t end;
} ProseVariable;

typedef struct ProseVariables {
    const ProseVariable *data;
    size_t length;
} ProseVariables;

typedef struct ProseBinding {
    uint32_t kind;     /* PROSE_BINDING_KIND_... */
    uint32_t node;     /* the Name or Identifier */
    uint32_t variable; /* or PROSE_ABI_NONE for a star import */
} ProseBinding;

typedef struct ProseBindings {
    const ProseBinding *data;
    size_t length;
} ProseBindings;

typedef struct ProseNames {
    ProseIndexes node_scopes; /* for each node, the scope that it runs in */
    ProseScopes scopes;       /* sorted by node, so the module's is first */
    ProseVariables variables; /* sorted by scope, then by first binding */
    ProseBindings bindings;   /* sorted by variable, then by node */
} ProseNames;

/* A place for any number of indexes. */
typedef struct ProseVisitor {
    void *context;
    void (*visit)(void *context, uint32_t index);
} ProseVisitor;

#define PROSE_REACH_UNBOUND 1u /* none of the bindings may have run yet */
#define PROSE_REACH_BUILTIN 2u /* the name may be a builtin */

typedef struct ProseNamesService {
    ProseNames (*tables)(const void *file);
    /* The variable that a name stands for in a scope, or PROSE_ABI_NONE. */
    uint32_t (*lookup)(const void *file, uint32_t scope, ProseText name);
    /* The nodes that read a variable, in source order. */
    ProseIndexes (*references)(const void *file, uint32_t variable);
    /* Visits each binding that may have set a name when a node runs. Gives PROSE_REACH_... bits. */
    uint32_t (*reach)(const void *file, uint32_t node, ProseText name, const ProseVisitor *each);
    bool (*is_builtin)(ProseText name);
} ProseNamesService;

typedef struct ProseIndexService {
    /* Answers a question about other modules. Both are JSON. An unknown question has no answer. */
    void (*ask)(const void *file, ProseText question, const ProseWriter *answer);
} ProseIndexService;

#define PROSE_NOTE_WITHHELD_FIX 1u   /* why the last finding has no fix */
#define PROSE_NOTE_DEPENDS_ON 2u     /* the path of a file or folder that the results depend on */
#define PROSE_NOTE_FORBID_CACHING 3u /* the results must not be cached; the text is empty */

typedef struct ProseNotesService {
    void (*note)(const ProseSink *sink, uint32_t kind, ProseText text);
} ProseNotesService;

/* ---- The entry point ---- */

typedef struct ProseTable {
    /* Takes the settings as JSON, and writes the manifest as JSON to `reply`. Returns any pointer,
     * which the other two functions get as `instance`. If the manifest has an error, return null. */
    const void *(*configure)(ProseText request, ProseServices services, const ProseWriter *reply);
    /* Runs some rules on one file. Each is an index into the manifest's list. Several threads may
     * call this at once, with the same instance. */
    void (*check)(const void *instance, const ProseFile *file, ProseIndexes rules,
                  const ProseSink *sink);
    /* Frees an instance. The function may be null if there is nothing to free. */
    void (*release)(const void *instance);
} ProseTable;

#if defined(_WIN32)
#define PROSE_VISIBLE __declspec(dllexport)
#else
#define PROSE_VISIBLE __attribute__((visibility("default")))
#endif

PROSE_VISIBLE extern const uint32_t PROSE_PLUGIN_ABI;
PROSE_VISIBLE extern const ProseTable PROSE_PLUGIN_TABLE;

/* Defines the two symbols that make a library a plugin. Use it once, outside any function. */
#define PROSE_EXPORT_PLUGIN(configure, check, release)   \
    const uint32_t PROSE_PLUGIN_ABI = PROSE_ABI_VERSION; \
    const ProseTable PROSE_PLUGIN_TABLE = {configure, check, release}

/* ---- Conveniences ---- */

/* The text of a C string. */
static inline ProseText prose_text(const char *string) {
    ProseText text = {string, 0};
    while (string[text.length] != '\0') {
        text.length++;
    }
    return text;
}

/* The source text of the node at an index. */
static inline ProseText prose_node_text(const ProseFile *file, uint32_t index) {
    const ProseNode *node = &file->nodes.data[index];
    ProseText text = {file->text.data + node->start, node->end - node->start};
    return text;
}

/* The indexes of all nodes of one kind, in source order. */
static inline ProseIndexes prose_nodes_of_kind(const ProseFile *file, uint16_t kind) {
    ProseIndexes found = {NULL, 0};
    if ((size_t)kind + 1 < file->kind_starts.length) {
        found.data = file->by_kind.data + file->kind_starts.data[kind];
        found.length = file->kind_starts.data[kind + 1] - file->kind_starts.data[kind];
    }
    return found;
}

/* ---- Numbers. docs/nodes.md describes the kinds and their fields. ---- */

enum {
    /* Set on any node that has an entry in ProseFile.values. Clear it before you compare a tag. */
    PROSE_TAG_HAS_VALUE = 128,
    /* Constant and MatchSingleton. Without a stored value, a string or bytes literal is the text
     * between its quotes, and the text within an f-string or t-string is the node's own. */
    PROSE_TAG_NONE = 1,
    PROSE_TAG_TRUE = 2,
    PROSE_TAG_FALSE = 3,
    PROSE_TAG_ELLIPSIS = 4,
    PROSE_TAG_INT = 5,
    PROSE_TAG_FLOAT = 6,
    PROSE_TAG_COMPLEX = 7,
    PROSE_TAG_STR = 8,
    PROSE_TAG_BYTES = 9,
    PROSE_TAG_TEXT = 10,
    /* FormattedValue and Interpolation: bits that are 0 to 3 for none, !s, !r and !a. */
    PROSE_TAG_CONVERSION = 3,
    /* FormattedValue and Interpolation: the = of {x=}. */
    PROSE_TAG_DEBUG = 4,
    /* An async comprehension, a simple AnnAssign, or a lazy import. */
    PROSE_TAG_FLAG = 1
};

enum {
    PROSE_KIND_FUNCTION_DEF = 1,
    PROSE_KIND_ASYNC_FUNCTION_DEF = 2,
    PROSE_KIND_CLASS_DEF = 3,
    PROSE_KIND_RETURN = 4,
    PROSE_KIND_DELETE = 5,
    PROSE_KIND_ASSIGN = 6,
    PROSE_KIND_TYPE_ALIAS = 7,
    PROSE_KIND_AUG_ASSIGN = 8,
    PROSE_KIND_ANN_ASSIGN = 9,
    PROSE_KIND_FOR = 10,
    PROSE_KIND_ASYNC_FOR = 11,
    PROSE_KIND_WHILE = 12,
    PROSE_KIND_IF = 13,
    PROSE_KIND_WITH = 14,
    PROSE_KIND_ASYNC_WITH = 15,
    PROSE_KIND_MATCH = 16,
    PROSE_KIND_RAISE = 17,
    PROSE_KIND_TRY = 18,
    PROSE_KIND_TRY_STAR = 19,
    PROSE_KIND_ASSERT = 20,
    PROSE_KIND_IMPORT = 21,
    PROSE_KIND_IMPORT_FROM = 22,
    PROSE_KIND_GLOBAL = 23,
    PROSE_KIND_NONLOCAL = 24,
    PROSE_KIND_EXPR = 25,
    PROSE_KIND_PASS = 26,
    PROSE_KIND_BREAK = 27,
    PROSE_KIND_CONTINUE = 28,
    PROSE_KIND_BOOL_OP = 29,
    PROSE_KIND_NAMED_EXPR = 30,
    PROSE_KIND_BIN_OP = 31,
    PROSE_KIND_UNARY_OP = 32,
    PROSE_KIND_LAMBDA = 33,
    PROSE_KIND_IF_EXP = 34,
    PROSE_KIND_DICT = 35,
    PROSE_KIND_SET = 36,
    PROSE_KIND_LIST_COMP = 37,
    PROSE_KIND_SET_COMP = 38,
    PROSE_KIND_DICT_COMP = 39,
    PROSE_KIND_GENERATOR_EXP = 40,
    PROSE_KIND_AWAIT = 41,
    PROSE_KIND_YIELD = 42,
    PROSE_KIND_YIELD_FROM = 43,
    PROSE_KIND_COMPARE = 44,
    PROSE_KIND_CALL = 45,
    PROSE_KIND_FORMATTED_VALUE = 46,
    PROSE_KIND_INTERPOLATION = 47,
    PROSE_KIND_JOINED_STR = 48,
    PROSE_KIND_TEMPLATE_STR = 49,
    PROSE_KIND_CONSTANT = 50,
    PROSE_KIND_ATTRIBUTE = 51,
    PROSE_KIND_SUBSCRIPT = 52,
    PROSE_KIND_STARRED = 53,
    PROSE_KIND_NAME = 54,
    PROSE_KIND_LIST = 55,
    PROSE_KIND_TUPLE = 56,
    PROSE_KIND_SLICE = 57,
    PROSE_KIND_MATCH_VALUE = 58,
    PROSE_KIND_MATCH_SINGLETON = 59,
    PROSE_KIND_MATCH_SEQUENCE = 60,
    PROSE_KIND_MATCH_MAPPING = 61,
    PROSE_KIND_MATCH_CLASS = 62,
    PROSE_KIND_MATCH_STAR = 63,
    PROSE_KIND_MATCH_AS = 64,
    PROSE_KIND_MATCH_OR = 65,
    PROSE_KIND_MODULE = 66,
    PROSE_KIND_IDENTIFIER = 67,
    PROSE_KIND_ARGUMENTS = 68,
    PROSE_KIND_ARG = 69,
    PROSE_KIND_KEYWORD = 70,
    PROSE_KIND_ALIAS = 71,
    PROSE_KIND_WITH_ITEM = 72,
    PROSE_KIND_EXCEPT_HANDLER = 73,
    PROSE_KIND_MATCH_CASE = 74,
    PROSE_KIND_COMPREHENSION = 75,
    PROSE_KIND_TYPE_VAR = 76,
    PROSE_KIND_PARAM_SPEC = 77,
    PROSE_KIND_TYPE_VAR_TUPLE = 78
};

enum {
    PROSE_FIELD_ROOT = 1,
    PROSE_FIELD_DECORATOR_LIST = 2,
    PROSE_FIELD_NAME = 3,
    PROSE_FIELD_TYPE_PARAMS = 4,
    PROSE_FIELD_ARGS = 5,
    PROSE_FIELD_RETURNS = 6,
    PROSE_FIELD_BODY = 7,
    PROSE_FIELD_BASES = 8,
    PROSE_FIELD_KEYWORDS = 9,
    PROSE_FIELD_VALUE = 10,
    PROSE_FIELD_TARGETS = 11,
    PROSE_FIELD_TARGET = 12,
    PROSE_FIELD_ANNOTATION = 13,
    PROSE_FIELD_ITER = 14,
    PROSE_FIELD_ORELSE = 15,
    PROSE_FIELD_TEST = 16,
    PROSE_FIELD_ITEMS = 17,
    PROSE_FIELD_SUBJECT = 18,
    PROSE_FIELD_CASES = 19,
    PROSE_FIELD_EXC = 20,
    PROSE_FIELD_CAUSE = 21,
    PROSE_FIELD_HANDLERS = 22,
    PROSE_FIELD_FINALBODY = 23,
    PROSE_FIELD_MSG = 24,
    PROSE_FIELD_NAMES = 25,
    PROSE_FIELD_MODULE = 26,
    PROSE_FIELD_VALUES = 27,
    PROSE_FIELD_LEFT = 28,
    PROSE_FIELD_RIGHT = 29,
    PROSE_FIELD_OPERAND = 30,
    PROSE_FIELD_KEYS = 31,
    PROSE_FIELD_ELTS = 32,
    PROSE_FIELD_ELT = 33,
    PROSE_FIELD_GENERATORS = 34,
    PROSE_FIELD_KEY = 35,
    PROSE_FIELD_COMPARATORS = 36,
    PROSE_FIELD_FUNC = 37,
    PROSE_FIELD_FORMAT_SPEC = 38,
    PROSE_FIELD_ATTR = 39,
    PROSE_FIELD_SLICE = 40,
    PROSE_FIELD_LOWER = 41,
    PROSE_FIELD_UPPER = 42,
    PROSE_FIELD_STEP = 43,
    PROSE_FIELD_PATTERNS = 44,
    PROSE_FIELD_REST = 45,
    PROSE_FIELD_CLS = 46,
    PROSE_FIELD_KWD_ATTRS = 47,
    PROSE_FIELD_KWD_PATTERNS = 48,
    PROSE_FIELD_PATTERN = 49,
    PROSE_FIELD_POSONLYARGS = 50,
    PROSE_FIELD_VARARG = 51,
    PROSE_FIELD_KWONLYARGS = 52,
    PROSE_FIELD_KWARG = 53,
    PROSE_FIELD_DEFAULTS = 54,
    PROSE_FIELD_KW_DEFAULTS = 55,
    PROSE_FIELD_ARG = 56,
    PROSE_FIELD_ASNAME = 57,
    PROSE_FIELD_CONTEXT_EXPR = 58,
    PROSE_FIELD_OPTIONAL_VARS = 59,
    PROSE_FIELD_TYPE = 60,
    PROSE_FIELD_GUARD = 61,
    PROSE_FIELD_IFS = 62,
    PROSE_FIELD_BOUND = 63,
    PROSE_FIELD_DEFAULT_VALUE = 64
};

enum {
    PROSE_OPERATOR_ADD = 1,
    PROSE_OPERATOR_SUB = 2,
    PROSE_OPERATOR_MULT = 3,
    PROSE_OPERATOR_MAT_MULT = 4,
    PROSE_OPERATOR_DIV = 5,
    PROSE_OPERATOR_MOD = 6,
    PROSE_OPERATOR_POW = 7,
    PROSE_OPERATOR_LSHIFT = 8,
    PROSE_OPERATOR_RSHIFT = 9,
    PROSE_OPERATOR_BIT_OR = 10,
    PROSE_OPERATOR_BIT_XOR = 11,
    PROSE_OPERATOR_BIT_AND = 12,
    PROSE_OPERATOR_FLOOR_DIV = 13,
    PROSE_OPERATOR_AND = 14,
    PROSE_OPERATOR_OR = 15,
    PROSE_OPERATOR_INVERT = 16,
    PROSE_OPERATOR_NOT = 17,
    PROSE_OPERATOR_UADD = 18,
    PROSE_OPERATOR_USUB = 19,
    PROSE_OPERATOR_EQ = 20,
    PROSE_OPERATOR_NOT_EQ = 21,
    PROSE_OPERATOR_LT = 22,
    PROSE_OPERATOR_LT_E = 23,
    PROSE_OPERATOR_GT = 24,
    PROSE_OPERATOR_GT_E = 25,
    PROSE_OPERATOR_IS = 26,
    PROSE_OPERATOR_IS_NOT = 27,
    PROSE_OPERATOR_IN = 28,
    PROSE_OPERATOR_NOT_IN = 29
};

enum {
    PROSE_CONTEXT_LOAD = 1,
    PROSE_CONTEXT_STORE = 2,
    PROSE_CONTEXT_DEL = 3
};

enum {
    PROSE_TOKEN_KIND_NAME = 1,
    PROSE_TOKEN_KIND_KEYWORD = 2,
    PROSE_TOKEN_KIND_OP = 3,
    PROSE_TOKEN_KIND_NUMBER = 4,
    PROSE_TOKEN_KIND_STRING = 5,
    PROSE_TOKEN_KIND_STRING_START = 6,
    PROSE_TOKEN_KIND_STRING_MIDDLE = 7,
    PROSE_TOKEN_KIND_STRING_END = 8,
    PROSE_TOKEN_KIND_COMMENT = 9,
    PROSE_TOKEN_KIND_NEWLINE = 10,
    PROSE_TOKEN_KIND_NL = 11,
    PROSE_TOKEN_KIND_INDENT = 12,
    PROSE_TOKEN_KIND_DEDENT = 13
};

enum {
    PROSE_SCOPE_KIND_MODULE = 1,
    PROSE_SCOPE_KIND_CLASS = 2,
    PROSE_SCOPE_KIND_FUNCTION = 3,
    PROSE_SCOPE_KIND_LAMBDA = 4,
    PROSE_SCOPE_KIND_COMPREHENSION = 5,
    PROSE_SCOPE_KIND_ANNOTATION = 6
};

enum {
    PROSE_BINDING_KIND_ASSIGNMENT = 1,
    PROSE_BINDING_KIND_AUGMENTED = 2,
    PROSE_BINDING_KIND_WALRUS = 3,
    PROSE_BINDING_KIND_LOOP = 4,
    PROSE_BINDING_KIND_WITH = 5,
    PROSE_BINDING_KIND_EXCEPTION = 6,
    PROSE_BINDING_KIND_CAPTURE = 7,
    PROSE_BINDING_KIND_PARAMETER = 8,
    PROSE_BINDING_KIND_FUNCTION = 9,
    PROSE_BINDING_KIND_CLASS = 10,
    PROSE_BINDING_KIND_IMPORT = 11,
    PROSE_BINDING_KIND_STAR_IMPORT = 12,
    PROSE_BINDING_KIND_TYPE_ALIAS = 13,
    PROSE_BINDING_KIND_TYPE_PARAMETER = 14,
    PROSE_BINDING_KIND_ANNOTATION = 15,
    PROSE_BINDING_KIND_DECLARATION = 16,
    PROSE_BINDING_KIND_DELETION = 17
};

#ifdef __cplusplus
}
#endif

#endif
