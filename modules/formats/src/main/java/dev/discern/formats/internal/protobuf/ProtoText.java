package dev.discern.formats.internal.protobuf;

import com.google.protobuf.DescriptorProtos.DescriptorProto;
import com.google.protobuf.DescriptorProtos.EnumDescriptorProto;
import com.google.protobuf.DescriptorProtos.FieldDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.squareup.wire.Syntax;
import com.squareup.wire.schema.Field;
import com.squareup.wire.schema.Location;
import com.squareup.wire.schema.internal.parser.EnumElement;
import com.squareup.wire.schema.internal.parser.FieldElement;
import com.squareup.wire.schema.internal.parser.MessageElement;
import com.squareup.wire.schema.internal.parser.OneOfElement;
import com.squareup.wire.schema.internal.parser.ProtoFileElement;
import com.squareup.wire.schema.internal.parser.ProtoParser;
import com.squareup.wire.schema.internal.parser.TypeElement;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Turns the text of a .proto file into a descriptor, since protobuf-java has no parser for it. The
 * parser is Wire's, which Confluent's registry uses too. Options, services, extensions and groups
 * are left out.
 */
final class ProtoText {
  private static final Pattern MAP = Pattern.compile("map<\\s*(\\w+)\\s*,\\s*([\\w.]+)\\s*>");
  private static final Pattern SCALAR =
      Pattern.compile("double|float|bool|string|bytes|([us]?int|s?fixed)(32|64)");

  private ProtoText() {}

  /** Throws an unchecked exception that says where the text is wrong. */
  static FileDescriptorProto parse(String name, String text) {
    ProtoFileElement parsed = ProtoParser.Companion.parse(Location.get(name), text);
    FileDescriptorProto.Builder file =
        FileDescriptorProto.newBuilder()
            .setSyntax(parsed.getSyntax() == Syntax.PROTO_3 ? "proto3" : "proto2")
            .addAllDependency(parsed.getImports())
            .addAllDependency(parsed.getWeakImports());
    for (String imported : parsed.getPublicImports()) {
      file.addPublicDependency(file.getDependencyCount()).addDependency(imported);
    }
    if (parsed.getPackageName() != null) {
      file.setPackage(parsed.getPackageName());
    }
    for (TypeElement type : parsed.getTypes()) {
      if (type instanceof MessageElement message) {
        file.addMessageType(message(message));
      } else if (type instanceof EnumElement constants) {
        file.addEnumType(enumeration(constants));
      }
    }
    return file.build();
  }

  private static DescriptorProto message(MessageElement parsed) {
    DescriptorProto.Builder message = DescriptorProto.newBuilder().setName(parsed.getName());
    // Confluent's registry may write a map out as a repeated message with this option.
    if (parsed.getOptions().stream()
        .anyMatch(o -> o.getName().equals("map_entry") && "true".equals(o.getValue()))) {
      message.getOptionsBuilder().setMapEntry(true);
    }
    // Declared types come before the entry types made for maps, because message indexes count only
    // the declared ones.
    for (TypeElement type : parsed.getNestedTypes()) {
      if (type instanceof MessageElement nested) {
        message.addNestedType(message(nested));
      } else if (type instanceof EnumElement constants) {
        message.addEnumType(enumeration(constants));
      }
    }
    parsed.getFields().forEach(field -> addField(field, message));
    for (OneOfElement oneOf : parsed.getOneOfs()) {
      int index = addOneOf(oneOf.getName(), message);
      for (FieldElement field : oneOf.getFields()) {
        message.addField(
            field(field.getName(), field.getTag(), field.getType()).setOneofIndex(index));
      }
    }
    return message.build();
  }

  private static void addField(FieldElement parsed, DescriptorProto.Builder message) {
    Matcher map = MAP.matcher(parsed.getType());
    boolean isMap = map.matches();
    String type =
        isMap ? addMapEntry(parsed, map.group(1), map.group(2), message) : parsed.getType();
    FieldDescriptorProto.Builder field = field(parsed.getName(), parsed.getTag(), type);
    if (isMap || parsed.getLabel() == Field.Label.REPEATED) {
      field.setLabel(FieldDescriptorProto.Label.LABEL_REPEATED);
    } else if (parsed.getLabel() == Field.Label.OPTIONAL) {
      // A oneof of its own is how a proto3 descriptor tells "unset" from zero.
      field.setOneofIndex(addOneOf("_" + parsed.getName(), message));
    }
    message.addField(field);
  }

  private static int addOneOf(String name, DescriptorProto.Builder message) {
    message.addOneofDeclBuilder().setName(name);
    return message.getOneofDeclCount() - 1;
  }

  private static String addMapEntry(
      FieldElement map, String keyType, String valueType, DescriptorProto.Builder message) {
    String name = map.getName() + "__Entry";
    message
        .addNestedTypeBuilder()
        .setName(name)
        .addField(field("key", 1, keyType))
        .addField(field("value", 2, valueType))
        .getOptionsBuilder()
        .setMapEntry(true);
    return name;
  }

  /** The linker finds out whether a named type is a message or an enum. */
  private static FieldDescriptorProto.Builder field(String name, int number, String type) {
    FieldDescriptorProto.Builder field =
        FieldDescriptorProto.newBuilder()
            .setName(name)
            .setNumber(number)
            .setLabel(FieldDescriptorProto.Label.LABEL_OPTIONAL);
    return SCALAR.matcher(type).matches()
        ? field.setType(FieldDescriptorProto.Type.valueOf("TYPE_" + type.toUpperCase(Locale.ROOT)))
        : field.setTypeName(type);
  }

  private static EnumDescriptorProto enumeration(EnumElement parsed) {
    EnumDescriptorProto.Builder type = EnumDescriptorProto.newBuilder().setName(parsed.getName());
    parsed
        .getConstants()
        .forEach(one -> type.addValueBuilder().setName(one.getName()).setNumber(one.getTag()));
    return type.build();
  }
}
