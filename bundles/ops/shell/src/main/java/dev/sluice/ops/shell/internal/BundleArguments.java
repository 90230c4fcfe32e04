package dev.sluice.ops.shell.internal;

import java.util.stream.Stream;
import org.apache.felix.service.command.Converter;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;

/** Lets Felix's commands, such as {@code stop}, take a bundle by its number or symbolic name. */
@Component(property = Converter.CONVERTER_CLASSES + "=org.osgi.framework.Bundle")
public final class BundleArguments implements Converter {
  private final BundleContext context;

  @Activate
  public BundleArguments(BundleContext context) {
    this.context = context;
  }

  @Override
  public @Nullable Object convert(Class<?> wanted, Object argument) {
    String word = argument.toString();
    return Stream.of(context.getBundles())
        .filter(wanted::isInstance)
        .filter(
            bundle ->
                word.equals(Long.toString(bundle.getBundleId()))
                    || word.equals(bundle.getSymbolicName()))
        .reduce((older, newer) -> newer)
        .orElse(null);
  }

  @Override
  public @Nullable CharSequence format(Object target, int level, Converter escape) {
    return null;
  }
}
