package dev.sluice.runtime.platform;

import java.util.Collection;
import java.util.Objects;
import org.osgi.framework.hooks.resolver.ResolverHook;
import org.osgi.framework.wiring.BundleCapability;
import org.osgi.framework.wiring.BundleRequirement;
import org.osgi.framework.wiring.BundleRevision;

/**
 * Keeps a new version of a bundle from importing its own packages from the one that it replaces.
 */
final class OwnPackages implements ResolverHook {
  @Override
  public void filterMatches(BundleRequirement requirement, Collection<BundleCapability> offers) {
    BundleRevision user = requirement.getRevision();
    offers.removeIf(
        offer ->
            !offer.getRevision().equals(user)
                && Objects.equals(offer.getRevision().getSymbolicName(), user.getSymbolicName()));
  }

  /** Two versions run side by side for a while, even of a singleton. */
  @Override
  public void filterSingletonCollisions(
      BundleCapability singleton, Collection<BundleCapability> rivals) {
    rivals.clear();
  }

  @Override
  public void filterResolvable(Collection<BundleRevision> candidates) {}

  @Override
  public void end() {}
}
