import type { ComponentProps, ReactNode } from 'react';
import { Icon, type IconName } from './Icon';

export function IconButton({
  icon,
  label,
  ...props
}: { icon: IconName; label: string } & ComponentProps<'button'>): ReactNode {
  return (
    <button type="button" className="icon-button" title={label} aria-label={label} {...props}>
      <Icon name={icon} />
    </button>
  );
}

export function Button(props: ComponentProps<'button'>): ReactNode {
  return <button type="button" className="button" {...props} />;
}

interface CheckboxProps {
  checked: boolean;
  onChange: (checked: boolean) => void;
  children: ReactNode;
  title?: string;
}

export function Checkbox({ checked, onChange, children, title }: CheckboxProps): ReactNode {
  return (
    <label className="checkbox" title={title}>
      <input type="checkbox" checked={checked} onChange={(event) => onChange(event.target.checked)} />
      {children}
    </label>
  );
}

interface SelectProps<Value extends string> {
  label: string;
  value: Value;
  /** The first option is the default. The control is highlighted while any other is chosen. */
  options: (readonly [Value, string])[];
  onChange: (value: Value) => void;
}

export function Select<Value extends string>({ label, value, options, onChange }: SelectProps<Value>): ReactNode {
  return (
    <span className="select" data-active={value !== options[0]?.[0]}>
      {/* Gives the control the width of its current choice, not of its longest. */}
      <span aria-hidden="true">{options.find(([option]) => option === value)?.[1]}</span>
      <select
        aria-label={label}
        title={label}
        value={value}
        onChange={(event) => onChange(event.target.value as Value)}
      >
        {options.map(([option, text]) => (
          <option key={option} value={option}>
            {text}
          </option>
        ))}
      </select>
    </span>
  );
}
