package dev.sluice.ops.config.internal;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.stream.StreamException;
import java.io.InputStream;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.osgi.service.metatype.AttributeDefinition;
import org.osgi.service.metatype.MetaTypeProvider;
import org.osgi.service.metatype.ObjectClassDefinition;

/** The options of a service or route, as Metatype describes an entry. */
record Description(String pid, String title, String summary, List<Option<?>> options)
    implements MetaTypeProvider, ObjectClassDefinition {
  @Override
  public ObjectClassDefinition getObjectClassDefinition(String id, @Nullable String locale) {
    return this;
  }

  @Override
  public String @Nullable [] getLocales() {
    return null;
  }

  @Override
  public String getName() {
    return title;
  }

  @Override
  public String getID() {
    return pid;
  }

  @Override
  public String getDescription() {
    return summary;
  }

  @Override
  public AttributeDefinition[] getAttributeDefinitions(int filter) {
    return options.stream()
        .filter(option -> filter == ALL || option.isRequired() == (filter == REQUIRED))
        .map(Attribute::new)
        .toArray(AttributeDefinition[]::new);
  }

  @Override
  public @Nullable InputStream getIcon(int size) {
    return null;
  }

  private record Attribute(Option<?> option) implements AttributeDefinition {
    @Override
    public String getName() {
      return option.key();
    }

    @Override
    public String getID() {
      return option.key();
    }

    @Override
    public String getDescription() {
      return option.help();
    }

    @Override
    public int getCardinality() {
      return option.shape() == Option.Shape.SINGLE ? 0 : Integer.MAX_VALUE;
    }

    @Override
    public int getType() {
      if (option.isSecret()) {
        return PASSWORD;
      }
      return Schema.isBoolean(option) ? BOOLEAN : option.range().isPresent() ? INTEGER : STRING;
    }

    @Override
    public String @Nullable [] getOptionValues() {
      return option.choices().isEmpty() ? null : option.choices().toArray(String[]::new);
    }

    @Override
    public String @Nullable [] getOptionLabels() {
      return getOptionValues();
    }

    @Override
    public String validate(String value) {
      try {
        option.read(value);
        return "";
      } catch (ConfigurationException e) {
        return StreamException.describe(e);
      }
    }

    @Override
    public String @Nullable [] getDefaultValue() {
      return option
          .fallback()
          .filter(text -> !text.isEmpty())
          .map(text -> new String[] {text})
          .orElse(null);
    }
  }
}
