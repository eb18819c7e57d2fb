/* A plugin in plain C. Its one rule, c-io-error, replaces the builtin `IOError` with `OSError`.
 *
 *     cc -shared -fPIC -I plugin-api/include tests/plugins/c/plugin.c -o plugin.so
 *     prose check --plugin plugin.so
 */
#include <string.h>

#include "prose_plugin.h"

static const char MANIFEST[] =
    "{\"name\": \"c\", \"services\": [3], \"cacheable\": true, \"rules\": [{"
    "  \"slug\": \"c-io-error\","
    "  \"summary\": \"Replaces `IOError`, an old name for `OSError`.\","
    "  \"valid\": [\"raise OSError\", \"from errors import IOError\\nraise IOError\"],"
    "  \"invalid\": [{\"code\": \"raise IOError\", \"fixed\": \"raise OSError\"}]"
    "}]}";

static bool equals(ProseText text, const char *string) {
    return text.length == strlen(string) && memcmp(text.data, string, text.length) == 0;
}

static void count_binding(void *count, uint32_t binding) {
    (void)binding;
    ++*(size_t *)count;
}

/* Whether `name` means the builtin at `node`, and nothing that the file itself defines. */
static bool is_builtin_at(const ProseNamesService *names, const ProseFile *file, uint32_t node,
                          const char *name) {
    size_t bindings = 0;
    ProseVisitor counter = {&bindings, count_binding};
    uint32_t reach = names->reach(file->handle, node, prose_text(name), &counter);
    return bindings == 0 && (reach & PROSE_REACH_BUILTIN) != 0;
}

static void check_io_error(const ProseNamesService *names, const ProseFile *file,
                           const ProseSink *sink) {
    ProseIndexes candidates = prose_nodes_of_kind(file, PROSE_KIND_NAME);
    for (size_t i = 0; i < candidates.length; i++) {
        uint32_t index = candidates.data[i];
        const ProseNode *node = &file->nodes.data[index];
        bool is_read = (node->tag & ~PROSE_TAG_HAS_VALUE) == PROSE_CONTEXT_LOAD;
        if (!is_read || !equals(prose_node_text(file, index), "IOError") ||
            !is_builtin_at(names, file, index, "IOError")) {
            continue;
        }

        ProseEdit edit = {node->start, node->end, prose_text("OSError")};
        ProseFinding finding = {
            .start = node->start,
            .end = node->end,
            .message = prose_text("use `OSError`"),
        };
        if (is_builtin_at(names, file, index, "OSError")) {
            finding.flags = PROSE_FINDING_SAFE;
            finding.edits = (ProseEdits){&edit, 1};
        }
        sink->report(sink->context, &finding);
    }
}

/* All that this plugin has to remember is the names service, so that is its instance. */
static const void *configure(ProseText request, ProseServices services, const ProseWriter *reply) {
    (void)request;
    reply->write(reply->context, prose_text(MANIFEST));
    return services.get(PROSE_SERVICE_NAMES);
}

static void check(const void *instance, const ProseFile *file, ProseIndexes rules,
                  const ProseSink *sink) {
    for (size_t i = 0; i < rules.length; i++) {
        sink->begin(sink->context, rules.data[i]);
        check_io_error(instance, file, sink);
    }
}

PROSE_EXPORT_PLUGIN(configure, check, NULL);
