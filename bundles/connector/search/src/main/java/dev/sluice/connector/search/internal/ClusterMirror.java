package dev.sluice.connector.search.internal;

import dev.sluice.api.codec.Fields;
import dev.sluice.api.endpoint.Mirror;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Origin;
import dev.sluice.api.stream.StreamException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;

/**
 * An index in a cluster that matches a source. Each entry has a tag for the file that gave it, and
 * a second index has the files' states.
 */
final class ClusterMirror implements Mirror {
  /** The member that holds a hash of a source, or of a source and a file. */
  static final String TAG = "sluice_tag";

  private static final int VERSION = 1;

  /** How many documents are checked at once for what a job without {@code --sync} has left. */
  private static final int DOCUMENTS_IN_A_SWEEP = 2000;

  private final ClusterSink sink;
  private final Bulk entries;
  private final Bulk states;
  private final ClusterReader index;
  private final String source;
  private final DocumentNames names;
  private final Map<String, String> listed = new HashMap<>();
  private final Set<String> written = ConcurrentHashMap.newKeySet();
  private final Map<String, Set<Origin.Place>> unswept = new HashMap<>();

  /** The second bulk writes to the index at {@link #statesOf}. */
  ClusterMirror(Bulk entries, Bulk states, ClusterReader index, String source, Text.Reader reader) {
    this.sink = new ClusterSink(entries, index, reader);
    this.entries = entries;
    this.states = states;
    this.index = index;
    this.source = source;
    this.names = new DocumentNames(source, reader);
    load(index.cluster(), statesOf(index.index()));
  }

  static String statesOf(String index) {
    return "/sluice-sync-" + index.substring(1);
  }

  @Override
  public Map<String, String> files() {
    return Map.copyOf(listed);
  }

  @Override
  public void clear(String file) {
    sink.committed(file).exceptionally(replaced -> null).join();
    names.end(file);
    setState(file, UNFINISHED);
    boolean again = !written.add(file);
    if ((again || listed.containsKey(file)) && (!again || index.cluster().refresh(index.index()))) {
      var deletions = new ArrayList<CompletableFuture<Void>>();
      index
          .cluster()
          .scroll(
              index.index(),
              Cluster.nested("match/" + TAG, tag(file)),
              List.of(TAG),
              hit -> deletions.add(entries.delete(hit.get("_id", String.class))));
      Async.await(Async.all(deletions));
    }
  }

  @Override
  public void add(String file, ByteStream result) {
    Async.await(sink.stage(names.read(file, result), file, tag(file)));
  }

  @Override
  public void finish(String file, String state) {
    Async.await(sink.committed(file));
    sweep(names.end(file), DOCUMENTS_IN_A_SWEEP);
    setState(file, state);
  }

  @Override
  public void remove(String file) {
    clear(file);
    Async.await(states.delete(tag(file)));
  }

  @Override
  public void close() {
    sink.close();
    sweep(Map.of(), 1);
    index.cluster().refresh(index.index());
  }

  /** The states are void if someone has deleted or emptied the index that they speak of. */
  private void load(Cluster cluster, String path) {
    if (!cluster.refresh(index.index())
        || cluster.get("GET", index.index() + "/_count", null).get("count", Long.class) == 0) {
      cluster.find("DELETE", path, null);
    } else if (cluster.refresh(path)) {
      cluster.scroll(
          path,
          Cluster.nested("match/" + TAG, tag("")),
          List.of("version", "sync"),
          hit -> {
            Fields members = hit.get("_source", Fields.class);
            if (members.get("version", Long.class) != VERSION) {
              throw new StreamException(cluster.name() + " was kept in step by a later Sluice");
            }
            List<String> pair = members.list("sync", String.class);
            listed.put(pair.get(1), pair.get(2));
          });
    }
  }

  private void setState(String file, String state) {
    // The source comes first, lest the cluster take the list for dates by a file's name.
    Fields members =
        new Fields()
            .put("version", VERSION)
            .put(TAG, tag(""))
            .put("sync", List.of(source, file, state));
    Async.await(states.index(tag(file), members));
  }

  private synchronized void sweep(Map<String, Set<Origin.Place>> documents, int least) {
    unswept.putAll(documents);
    if (unswept.size() >= least) {
      Async.await(sink.keepOnly(unswept));
      unswept.clear();
    }
  }

  /** One word under any analyzer, and never a number or a date. */
  private String tag(String file) {
    return Bulk.id(source + "\0" + file)
        .chars()
        .filter(digit -> digit != '-')
        .mapToObj(digit -> Character.toString('a' + Character.digit(digit, 16)))
        .collect(Collectors.joining());
  }
}
