package dev.sluice.features.bnd;

import aQute.bnd.header.Attrs;
import aQute.bnd.header.Parameters;
import aQute.bnd.osgi.Analyzer;
import aQute.bnd.osgi.Clazz;
import aQute.bnd.osgi.Constants;
import aQute.bnd.osgi.Resource;
import dev.sluice.features.bnd.Component.Need;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Adds the capabilities and requirements of one bundle. Each namespace has one attribute, of its
 * own name. The requirements are effective when active, so they bind a resolver and no framework.
 */
final class Derivation {
  private static final String API = "dev.sluice.api.";
  private static final String STORE = API + "store.StoreProvider";
  private static final String CRYPTO = API + "crypto.CryptoProvider";
  private static final String ALGORITHM = "sluice.algorithm";

  /** What the engine calls by name, and the namespace of each. */
  private static final Map<String, String> PLUGINS =
      Map.of(
          API + "step.Step", "sluice.step",
          API + "endpoint.Connector", "sluice.scheme",
          API + "plugin.ServiceProvider", "sluice.service");

  private static final Map<String, String> TRANSPORTS =
      Map.of(
          API + "transport.multiplexed.MultiplexedTransport", "quic",
          API + "transport.http.HttpTransport", "http",
          API + "transport.message.MessageTransport", "zeromq",
          API + "transport.bytes.SocketTransport", "socket",
          API + "transport.bytes.SerialTransport", "serial");

  /** A service property that is also a namespace, in the form of a reference's target. */
  private static final Pattern PROPERTY =
      Pattern.compile("\\((sluice\\.(?:format|command|reads))=([^()*]+)\\)");

  private record Name(String namespace, String value) {}

  private final Analyzer analyzer;
  private final ClassFacts classes;
  private final Set<Name> provided = new HashSet<>();
  private final Set<Name> required = new HashSet<>();
  private final Set<Name> optional = new HashSet<>();

  /** The types of service that are asked for by name, and those of which any will do. */
  private final Set<String> named = new HashSet<>();

  private final Set<String> any = new HashSet<>();

  Derivation(Analyzer analyzer) {
    this.analyzer = analyzer;
    this.classes = new ClassFacts(analyzer);
  }

  void run() throws Exception {
    Set<String> paths = header(Constants.SERVICE_COMPONENT).keySet();
    for (String path : paths) {
      Resource description = analyzer.getJar().getResource(path);
      if (description != null) {
        Component component = Component.read(description);
        offers(component);
        component.needs().forEach(this::needs);
      }
    }
    if (!paths.isEmpty()) {
      needsAlgorithms();
      write();
    }
  }

  private void offers(Component component) throws Exception {
    for (String service : component.services()) {
      String namespace = PLUGINS.get(service);
      String transport = TRANSPORTS.get(service);
      if (namespace != null) {
        offersByName(component, namespace, "name");
        required.add(new Name("sluice.engine", "local"));
      } else if (transport != null) {
        provided.add(new Name("sluice.transport", transport));
      } else if (service.equals(STORE)) {
        offersByName(component, "sluice.store", "scheme");
      } else if (service.equals(CRYPTO)) {
        classes.algorithms(component.type()).forEach(it -> provided.add(new Name(ALGORITHM, it)));
      }
    }
    component
        .properties()
        .forEach((key, value) -> nameIn("(" + key + "=" + value + ")").ifPresent(provided::add));
  }

  private void offersByName(Component component, String namespace, String method) throws Exception {
    classes
        .name(component.type(), method)
        .ifPresentOrElse(
            name -> provided.add(new Name(namespace, name)),
            () ->
                analyzer.warning(
                    "%s() of %s is no constant, so no resolver can be asked for it",
                    method, component.type()));
  }

  private void needs(Need need) {
    Optional<Name> name = nameIn(need.target());
    (name.isPresent() ? named : any).add(need.service());
    name.ifPresent((need.optional() ? optional : required)::add);
    if (need.service().equals(STORE)) {
      // The default of every option that names a store.
      required.add(new Name("sluice.store", "sqlite"));
      named.add(STORE);
    }
  }

  private void needsAlgorithms() throws Exception {
    for (Clazz type : any.contains(CRYPTO) ? analyzer.getClassspace().values() : List.<Clazz>of()) {
      if (type.getReferred().contains(analyzer.getPackageRef(API + "crypto"))) {
        for (String algorithm : classes.algorithms(type.getFQN())) {
          required.add(new Name(ALGORITHM, algorithm));
          named.add(CRYPTO);
        }
      }
    }
  }

  private void write() {
    Parameters requirements = header(Constants.REQUIRE_CAPABILITY);
    // Where a name says which service is needed, a resolver must not add another of that type.
    for (String service : named) {
      String filter = "(objectClass=" + service + ")";
      for (String key : List.copyOf(requirements.keySet())) {
        Attrs clause = requirements.get(key);
        if (filter.equals(clause.get(Constants.FILTER_DIRECTIVE))) {
          if (any.contains(service)) {
            clause.put(Constants.RESOLUTION_DIRECTIVE, Constants.OPTIONAL);
          } else {
            requirements.remove(key);
          }
        }
      }
    }
    optional.removeAll(required);
    String requirement = "%s;filter:=\"(%1$s=%s)\";effective:=active";
    set(
        Constants.REQUIRE_CAPABILITY,
        requirements.toString(),
        clauses(required, requirement),
        clauses(optional, requirement + ";resolution:=optional"));
    set(
        Constants.PROVIDE_CAPABILITY,
        header(Constants.PROVIDE_CAPABILITY).toString(),
        clauses(provided, "%s;%1$s=\"%s\""));
  }

  private static Optional<Name> nameIn(String filter) {
    Matcher match = PROPERTY.matcher(filter);
    return match.matches()
        ? Optional.of(new Name(match.group(1), match.group(2)))
        : Optional.empty();
  }

  private static String clauses(Set<Name> names, String format) {
    return names.stream()
        .map(name -> format.formatted(name.namespace(), name.value()))
        .sorted()
        .collect(Collectors.joining(","));
  }

  private Parameters header(String name) {
    return new Parameters(analyzer.getProperty(name, ""), analyzer, true);
  }

  private void set(String header, String... parts) {
    analyzer.setProperty(
        header, Stream.of(parts).filter(part -> !part.isEmpty()).collect(Collectors.joining(",")));
  }
}
