package dev.sluice.engine.internal.naming;

import dev.sluice.api.stream.Origin;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Who has which name in one sink. It does no I/O. */
final class NameTable {
  /**
   * Older names are forgotten by a route. A job keeps their fingerprints, and gives none out again.
   */
  private static final int MAX_TENANTS = 50_000;

  private final UnaryOperator<String> keys;
  private final boolean finite;
  private final Map<String, Tenant> tenants = new LinkedHashMap<>();
  private final Fingerprints older = new Fingerprints();

  /** The tenants that wanted one name, by its key. Only a finite job keeps them. */
  private final Map<String, Set<Tenant>> clashes = new LinkedHashMap<>();

  /**
   * An empty table.
   *
   * @param finite whether the sink serves a job that ends. In a route, which does not, a stream
   *     replaces the one that came from the same origin before.
   */
  NameTable(UnaryOperator<String> keys, boolean finite) {
    this.keys = keys;
    this.finite = finite;
  }

  /** Gives the first free one of: the name, the name with its origin, and that with a number. */
  synchronized Tenant admit(
      String wanted, String origin, Origin.Place place, Lodger transfer, boolean byOrigin) {
    String qualified = OriginNames.qualified(wanted, origin);
    String name = byOrigin ? qualified : wanted;
    if (!isFree(name, origin, place, transfer)) {
      name = isOwed(qualified, wanted) ? name : qualified;
    }
    for (int number = 1; !isFree(name, origin, place, transfer); ) {
      number = next(tenants.get(keys.apply(qualified)), number, place);
      name = OriginNames.tagged(qualified, number);
    }
    return lodge(new Lodging(wanted, origin, place, name), transfer, byOrigin);
  }

  /** Gives the very name that is asked for. */
  synchronized Tenant lodge(Lodging lodging, Lodger transfer, boolean byOrigin) {
    String wanted = lodging.wanted();
    String origin = lodging.origin();
    String name = lodging.name();
    String first = byOrigin ? OriginNames.qualified(wanted, origin) : wanted;
    String key = keys.apply(name);
    Tenant tenant = tenants.get(key);
    if (tenant != null && tenant.transfer.isGone()) {
      tenant.transfer = transfer;
      tenant.places.clear();
    } else if (tenant == null || tenant.transfer != transfer) {
      tenant = new Tenant(wanted, origin, transfer, name);
      tenants.put(key, tenant);
      // In a resumed job, the latecomers may be here before the one that has the name itself.
      if (finite && (!name.equals(first) || clashes.containsKey(key))) {
        noteClash(keys.apply(first), tenant);
      }
      forgetOldest();
    }
    tenant.places.add(lodging.place());
    return tenant;
  }

  synchronized boolean isTaken(String name) {
    String key = keys.apply(name);
    return tenants.containsKey(key) || older.contains(key);
  }

  synchronized void move(Tenant tenant, String name) {
    tenants.remove(keys.apply(tenant.name));
    tenants.put(keys.apply(name), tenant);
    tenant.name = name;
  }

  /** Each group of tenants that wanted one name. */
  synchronized List<List<Tenant>> clashes() {
    return clashes.values().stream().map(List::copyOf).toList();
  }

  /** Whether the stream that has the wanted name is going to move to this one. */
  private boolean isOwed(String qualified, String wanted) {
    Tenant first = tenants.get(keys.apply(wanted));
    return finite && first != null && first.qualified().equals(qualified);
  }

  private boolean isFree(String name, String origin, Origin.Place place, Lodger transfer) {
    Tenant tenant = tenants.get(keys.apply(name));
    if (tenant == null) {
      return !isTaken(name);
    }
    return tenant.origin.equals(origin)
        && (tenant.transfer == transfer
            ? !tenant.places.contains(place)
            : !finite || tenant.transfer.isGone());
  }

  /**
   * Whole streams go on from the last number. A page may belong to a document with an earlier one.
   */
  private static int next(@Nullable Tenant numbering, int tried, Origin.Place place) {
    if (numbering == null || place.page() + place.passage() > 0) {
      return tried + 1;
    }
    numbering.lastNumber = Math.max(numbering.lastNumber, tried) + 1;
    return numbering.lastNumber;
  }

  private void noteClash(String key, Tenant latecomer) {
    Set<Tenant> group = clashes.computeIfAbsent(key, unused -> new LinkedHashSet<>());
    Optional.ofNullable(tenants.get(key)).ifPresent(group::add);
    group.add(latecomer);
  }

  private void forgetOldest() {
    if (tenants.size() > MAX_TENANTS) {
      String oldest = tenants.keySet().iterator().next();
      tenants.remove(oldest);
      if (finite) {
        older.add(oldest);
      }
    }
  }
}
